import pytest
from shapely.geometry import Point

from pivot_gis import InputError
from pivot_gis.inputs.pasted_position import read_position
from pivot_gis.terrain.frame import LocalFrame

ONE_PLACE = """-44.9094,-21.1404
-21.1404, -44.9094
-21.1404,-44.9094
-44.9094, -21.1404
(-21.1404, -44.9094)
-21,1404, -44,9094
-21,1404; -44,9094
-21,1404,-44,9094
\u200e−21.1404\u00a0−44.9094
-44.9094,-21.1404,0
21°08'25.4"S 44°54'33.8"W
21°08′25.4″ S, 44°54′33.8″ W
21º08’25,4” S 44º54’33,8” O
21,1404° S, 44,9094° O
21.1404S44.9094W
44.9094 W, 21.1404 S
21.1404 South 44.9094 West
S 21° 08.424' W 044° 54.564'
21 08 25.4 S 44 54 33.8 W
21 deg 8' 25.44" S, 44 deg 54' 33.84" W
Latitude: -21,1404, Longitude: -44,9094
Lon: -44.9094 Lat: -21.1404 Alt: 900 m
Latitude 21°08'25.4"S Longitude 44°54'33.8"W
{"lat":"-21.1404","lng":-44.9094}
POINT (-44.9094 -21.1404)
[-44.9094, -21.1404]
geo:-21.1404,-44.9094;u=35
geo:0,0?q=-21.1404,-44.9094(Pivo)
https://www.google.com/maps/place/Fazenda/@-21.15,-44.92,15z/data=!3m1!4b1!4m4!3m3!8m2!3d-21.1404!4d-44.9094?entry=ttu
https://www.google.com/maps/place/21%C2%B008'25.4%22S+44%C2%B054'33.8%22W/@-21.15,-44.92,15z
https://www.google.com.br/maps/search/?api=1&query=-21.1404%2C-44.9094
https://www.google.com/maps/search/-21.1404,+-44.9094?entry=tts
Pivô 3: maps.google.com/maps?q=-21.1404%2C-44.9094&z=17 obrigado
https://maps.apple.com/?ll=-21.1404,-44.9094&q=Dropped%20Pin
https://www.openstreetmap.org/?mlat=-21.1404&mlon=-44.9094#map=15/-21.15/-44.92
https://waze.com/ul?ll=-21.1404,-44.9094&navigate=yes
23K 509402 7662306
23 K 509402.45 m E 7662306.20 m S
23S 509402 7662306
509402 7662306 23K
23K 509.402 7.662.306
X: -44.9094 Y: -21.1404
-21.1404, -44.9094, 912
21.08.25 S 44.54.34 W
509402.45,7662306.2 [EPSG:32723]""".splitlines()


def lonlat(given):
    frame = LocalFrame.at(read_position(given).site)
    return frame.longitude, frame.latitude


def test_one_place_in_every_form():
    for given in [*ONE_PLACE, (-44.9094, -21.1404), Point(-44.9094, -21.1404), (509402.45, 7662306.2, 32723)]:
        assert lonlat(given) == pytest.approx((-44.9094, -21.1404), abs=1.5e-4 if "21.08" in str(given) else 5e-5), (
            given
        )
        assert (read_position(given).warnings, read_position(given).other) == ((), None), given


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("31.467, -84.557", (-84.557, 31.467)),
        ("31.467,-84.557", (-84.557, 31.467)),  # the other order is in the Antarctic
        ("-34.5,146", (146, -34.5)),
        ("39.2,-2.1", (39.2, -2.1)),
        ("39.2, -2.1", (-2.1, 39.2)),
        ("0°15'S 6°36'L", (6.6, -0.25)),
        ("8FVC9G8F+6X", (8.5249375, 47.3655625)),  # two of the Open Location Code's own examples
        ("7FG49QCJ+2VX", (2.782234375, 20.3701125)),
        ("14S 500000 3985000", (-99, 36.0095)),  # S is Oklahoma's band
    ],
)
def test_other_places(text, expected):
    assert lonlat(text) == pytest.approx(expected, abs=1e-4 if text.startswith("14S") else 1e-7)


@pytest.mark.parametrize(
    "link",
    [
        "https://www.google.com/maps/@-21.1404,-44.9094,1200m/data=!3m1!1e3",
        "https://www.openstreetmap.org/#map=15/-21.1404/-44.9094",
        "https://www.bing.com/maps?cp=-21.1404%7E-44.9094&lvl=15",
    ],
)
def test_a_view_with_no_pin_is_doubted(link):
    assert (lonlat(link), "has no pin" in read_position(link).warnings[0]) == ((-44.9094, -21.1404), True)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("39.2345,-2.1234", "longitude first. If it is the other way round, write it as 39.23450°N 2.12340°W"),
        ("21°08'25.4\" 44°54'33.8\"", "no sign or hemisphere"),
        ("50,5° N, 10,5° O", "O was taken as west"),
        ("39,4 43,5", "may be off by 5560 m"),
    ],
)
def test_what_a_form_leaves_open_is_said(text, doubt):
    position = read_position(text)
    assert doubt in (position.notes if "off by" in doubt else position.warnings)[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("https://maps.app.goo.gl/abc", "it is not opened"),
        ("https://yandex.com/maps/?ll=-44.9094,-21.1404", "no position can be read"),  # longitude first
        ("V35R+R6 Bom Sucesso", "short plus code"),
        ("23X 509402 7662306", "do not go together"),
        ("100, 100", "is no place"),
        *(
            (given, "is not a position")
            for given in (
                "",
                "-21.1404",
                "509402 7662306",
                "21.1S 44.9S",
                "-21.1N 44.9W",
                "nan,nan",
                (1,),
                5,
                (1, 2, 3, 4),
            )
        ),
    ],
)
def test_what_is_no_position(given, message):
    with pytest.raises(InputError, match=message):
        read_position(given)
