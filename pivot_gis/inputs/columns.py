"""The columns that several kinds of table share, with their headers in English and Portuguese."""

from __future__ import annotations

from ..storage.tables.columns import Column

USUAL_FLOWS = (0.003, 2.0)  # m³/s; a whole pivot's, from 11 m³/h up
USUAL_HEADS = (2.0, 300.0)  # m, at a pivot
DISTANCE = Column(
    "distance",
    "distacum distanciaacumulada distacumulada cumulativedistance distancefrompivot distanciaaopivo "
    "distanciadopivo distanciaaocentro distanciadocentro distancefromcenter distancefromcentre distancia dist radius raio station",
    "length",
)
AZIMUTH = Column("azimuth", "azimute bearing angle angulo rumo position posicao", "angle", "deg")
FLOW = Column("flow", "vazao flowrate discharge q", "flow")
PRESSURE = Column("pressure", "pressao press reading leitura p", "head")
# Heights above the sea come first, then those above the ellipsoid, and last the words that a pole's height also takes.
ELEVATION = Column(
    "elevation",
    "elevacao elev cota elevationexisting existingelevation groundelevation cotaterreno cotadoterreno "
    "orthometricheight orthoheight orthoht altitudeortometrica alturaortometrica cotaortometrica altortometrica altorto "
    "altort horto hort hortho hortometrica altitudenormal hnormal altitudemsl mslaltitude heightmsl mslheight hmsl elevationmsl "
    "altitude alt ele z pointz zcoord coordz gpsaltitude gpsalt gpselevation gpsheight gnssheight absolutealtitude "
    "ellipsoidalheight ellipsoidheight ellipsoidht ellheight heightellipsoid hae altitudeelipsoidal alturaelipsoidal "
    "altitudegeometrica alturageometrica altelipsoidal altelip altgeo helipsoidal helip hell hgeo hgeom "
    "height altura h",
    "length",
)
_OF_DEGREES = "deg degrees g grau graus dd decimal decimais dms gms gps gnss wgs84 sirgas sirgas2000 e7 position"
LONGITUDE = Column(
    "longitude",
    "lon long lng gpslongitude gpslon gpslong longitudedeg londeg longitudedd londd longdd",
    words=("longitude lon long lng", f"{_OF_DEGREES} w west o oeste e east leste"),
)
LATITUDE = Column(
    "latitude",
    "lat gpslatitude gpslat latitudedeg latdeg latitudedd latdd",
    locates=True,
    words=("latitude lat", f"{_OF_DEGREES} s south sul n north norte"),
)
EASTING = Column(
    "x", "easting east pointx xcoord coordx coordenadax coorde coordenadae utmx utme xutm eutm leste este e", "length"
)
NORTHING = Column(
    "y",
    "northing north pointy ycoord coordy coordenaday coordn coordenadan utmy utmn yutm nutm norte n",
    "length",
    locates=True,
)
