from xml.etree.ElementTree import fromstring

from errormaps.formats.writers import qgis_styles


def test_a_stations_name_has_the_priority_without_which_qgis_hides_it_over_a_district():
    style = fromstring(qgis_styles.single(qgis_styles.triangle("#000000"), "#000000"))
    assert style.find(".//placement").get("priority") == "5"
