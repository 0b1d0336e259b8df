import pytest

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.prices import read_prices


def read(text, encoding="utf-8"):
    return read_prices(text.encode(encoding))


@pytest.mark.parametrize("separator", [",", "\t", ";", "，"])
def test_a_bureaus_list_gives_models_with_their_values_in_the_apis_units(separator):
    text = "2025 年设备报价\n序号|型号|单价(万元)|测时误差(ns)|阈值(kA)|厂家\n"
    text += "1|新型|12|200|3|甲\n2|ADTD-2|8.5|500||乙\n合计||20.5|||"
    found = read(text.replace("|", separator), "gb18030")
    assert found["models"] == [
        {"name": "新型", "price": 12, "timing_error_us": 0.2, "threshold_ka": 3},
        {"name": "ADTD-2", "price": 8.5, "timing_error_us": 0.5},
    ]
    assert found["currency"] == "万元"
    assert "“厂家”" in found["problems"][-1]


@pytest.mark.parametrize(
    ("text", "prices", "currency"),
    [
        ("Fine, 14\nPlain, 8", [14, 8], ""),
        ("Model,Price\nA,1.25E+05", [125_000], ""),
        ("新型 12万元", [12], "万元"),
        ('Model,Price\nLS7002,"$120,000"\nOld,$80000', [120_000, 80_000], "$"),
        ("Sensor\tUnit price (EUR)\tCost\nA\t1.250,50\t9", [1250.5], "EUR"),
    ],
)
def test_prices_are_read_as_people_write_them(text, prices, currency):
    found = read(text)
    assert ([model["price"] for model in found["models"]], found["currency"]) == (prices, currency)


def test_a_bad_price_costs_only_its_row():
    found = read("Model,Price\nA,12\nB,-3\nC,ask")
    assert [model["name"] for model in found["models"]] == ["A"]
    assert found["problems"] == [
        "Row 3: “-3” is not a price of 0 or more.",
        "Row 4: “ask” is not a price of 0 or more.",
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("name,lat,lon\nA,30,114", "no_prices"),
        ("型号,价格\n甲,12万元\n乙,80000元", "mixed_units"),
        ("hello", "no_prices"),
    ],
)
def test_what_is_no_price_list_is_refused(text, code):
    with pytest.raises(ReadError) as refused:
        read(text)
    assert refused.value.code == code


def test_without_names_the_models_are_numbered():
    assert read("Price,Timing error (ns)\n12,200")["models"] == [{"name": "M1", "price": 12, "timing_error_us": 0.2}]
