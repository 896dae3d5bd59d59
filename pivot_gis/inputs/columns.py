"""The columns that several kinds of table share, with their headers in English and Portuguese."""

from __future__ import annotations

from ..storage.tables.columns import Column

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
    "altort horto hort hortho hortometrica altitudenormal hnormal altitudemsl heightmsl mslheight hmsl elevationmsl "
    "altitude alt ele z pointz zcoord coordz gpsaltitude gpsalt gpselevation gpsheight gnssheight absolutealtitude "
    "ellipsoidalheight ellipsoidheight ellipsoidht ellheight heightellipsoid hae altitudeelipsoidal alturaelipsoidal "
    "altitudegeometrica alturageometrica altelipsoidal altelip altgeo helipsoidal helip hell hgeo hgeom "
    "height altura h",
    "length",
)
LONGITUDE = Column("longitude", "lon long lng gpslongitude gpslon gpslong longitudedeg londeg longitudedd londd longdd")
LATITUDE = Column("latitude", "lat gpslatitude gpslat latitudedeg latdeg latitudedd latdd", locates=True)
EASTING = Column(
    "x", "easting east pointx xcoord coordx coordenadax coorde coordenadae utmx utme xutm eutm leste este e", "length"
)
NORTHING = Column(
    "y",
    "northing north pointy ycoord coordy coordenaday coordn coordenadan utmy utmn yutm nutm norte n",
    "length",
    locates=True,
)
