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
    latitudes |= {text: text for text in ("39°75′", "116°E", "-39°S", "39.5 30", "39.5, 116.2", "39, 116", "")}
    assert parse(visitor, "parseCoordinate", [[text, "lat"] for text in latitudes]) == list(latitudes.values())
