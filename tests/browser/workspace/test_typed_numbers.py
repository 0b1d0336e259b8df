def parse(visitor, function, cases):
    return visitor.page.evaluate(
        """async ([name, cases]) => {
            const module = await import("/static/frontend/js/state/numbers.js");
            return cases.map(args => module[name](...args));
        }""",
        [function, cases],
    )


def test_typed_text_is_read_only_where_its_meaning_is_plain(visitor):
    visitor.open("/saved/")
    numbers = {"1,5": 1.5, "１２。５": 12.5, " 1e3 ": 1000, "−2": -2, "": None}
    numbers |= {text: text for text in ("1,000", "0x10", "1e999", "NaN", "1 2", "5 km")}
    assert parse(visitor, "parseNumber", [[text] for text in numbers]) == list(numbers.values())

    latitudes = {"39,125": 39.125, "39°30′": 39.5, "39 30 36 S": -39.51, "-0°30'": -0.5, "39度30分36秒": 39.51}
    latitudes |= {"39°30′36″N": 39.51, "39.5n": 39.5, "3930": 3930}
    latitudes |= {
        "30°30’36”": 30.51,
        "北纬30度30分": 30.5,
        "N30.5": 30.5,
        "南纬 30.5°": -30.5,
        "30:30:36 south": -30.51,
    }
    latitudes |= {
        text: text
        for text in ("N30.5S", "东经30度", "39°75′", "116°E", "-39°S", "39.5 30", "39.5, 116.2", "39, 116", "")
    }
    assert parse(visitor, "parseCoordinate", [[text, "lat"] for text in latitudes]) == list(latitudes.values())

    lists = {
        "100, 500, 1,000": [100, 500, 1000],
        "100,500,1,000": [100, 500, 1000],
        "50, 1,500, 2,000": [50, 1500, 2000],
    }
    lists |= {
        "50,100,150": [50, 100, 150],
        "20, 50,100,150": [20, 50, 100, 150],
        "1,000 m；2": [1, 2],
        "0.5，2": [0.5, 2],
    }
    assert parse(visitor, "parseDistances", [[text] for text in lists]) == list(lists.values())


def test_names_are_found_as_documents_write_them(visitor):
    visitor.open("/saved/")
    names = ["恩施", "武汉", "十堰", "荆州", "神农架", "1号站", "宜昌", "黄石"]
    found = visitor.page.evaluate(
        """async ([text, names]) => {
            const { matchNames } = await import("/static/frontend/js/state/names.js");
            const { ids, unknown } = matchNames(text, names.map(name => ({id: name, name})));
            return [[...ids], unknown];
        }""",
        [
            "恩施州\n1.武汉\n十堰(57256)\n（4）荆州市、神农架林区、1号站\n②宜昌 58407黄石\n2号站\n恩施土家族苗族自治州",
            names,
        ],
    )
    assert found == [names, ["2号站"]]
