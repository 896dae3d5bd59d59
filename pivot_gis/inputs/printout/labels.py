"""The words of a printout's titles: the labels of facts, the words that qualify a label, and those that do not."""

from __future__ import annotations

import re

GUN = r"(?:end ?-?gun|gun|canhao(?: final)?)"
# Other things that have a length, a pipe, a flow or a speed of their own.
OTHER_THINGS = (
    r"(?:main ?-?lines?|mains?|adutoras?|aducao|recalque|suction|succao|pump\w*|(?:moto-?)?bomba|bombeamento|wells?|poco"
    r"|captacao|column|risers?|subida|supply|underground|buried|enterrad[ao]|pvc line|motor|engine|corner|swing arm"
    r"|drops?|hoses?|pendura\w+|descidas?|mangueiras?|cables?|cabos?|wires?)\b"
)
EARLIER = (
    r"\b(?:existing|old|current|present|previous|prior|original|before|was|as found|measured|option|alternat\w+|opcao"
    r"|atual|antig[oa]s?|anterior|existentes?|antes|medid[ao]|former|super[sc]eded|obsolet\w+|void|cancel\w+|replaced"
    r"|removed|deleted|histor\w+|substituid[ao]s?|removid[ao]s?|retirad[ao]s?)\b"
)
NEW = r"\b(?:new|proposed|revised|nov[oa]s?|propost[oa]s?)\b"
_NUMBERED = r" ?(?:no|n°|#)?\.? ?(?P<{0}_number>\d{{1,2}})(?![\d.,/-]*\d| ?(?:x\b|m\b|ft|in\b|pol|['\"]))"
# At one place in a line, the first label that fits is taken. Those that are not read keep their figures from others.
LABELS = {
    "booster": rf"(?:{GUN} |bomba )?booster",
    "gun": rf"(?:(?:vazao|pressao|alcance|raio) [dn]o )?{GUN}(?: (?:flow|discharge|capacity|pressure|throw|radius))?",
    "speed": r"(?:(?:last|end|outer) tower |lrdu )?speed|veloc\w*\.?(?: \w+){0,2}? (?:da )?ultima torre|veloc\w*",
    "outlet_height": r"(?:nozzle|sprinkler|outlet|drop) height|altura d[oa]s? (?:aspersor|emissor|bocal|bocais|saida)\w*",
    "unread": r"(?:end|nozzle|sprinkler|min\w*|max\w*|span|line) (?:press\w*|flow)|pressao (?:final|n[ao] (?:ponta|final|bocal))"
    rf"|area|tires?|pneus?|elevation|desnivel|(?:friction|head) loss|perda|timer|percentimetro|{OTHER_THINGS}",
    "last_tower": r"(?:(?:length|distance|radius) to (?:the )?)?(?:last|end) tower|(?:comprimento ate a )?ultima torre",
    "flow": r"(?:total |system |pivot |design |machine )+(?:flow|capacity|discharge|(?=gpm))|flow|capacity|vazao",
    "regulator": r"(?:pressure )?regulators?|regulador(?:es)?(?: de pressao)?",
    "pressure": r"(?:pivot(?: point)?|inlet|system|operating|design) (?:press\w*|(?=psi))|press\w* (?:at|@) (?:the )?(?:pivot|inlet)"
    r"|pressao(?= (?:\w+ ){0,3}?(?:entrada|pivo|centro|base)\b)|pressure|pressao",
    "pipe_height": r"pipe height|altura da tubulacao",
    "wetted_radius": r"wetted radius|raio molhado",
    "outlets": r"(?:number of|no\.? of|total|numero de|no de|total de) (?:outlets|saidas)|outlets|saidas",
    "c": r"(?:pipe )?(?:friction )?c[- ]?(?:factor|value)|hazen[- ]williams(?: c\b)?|coeficiente c\b|\bh-?w c\b|c(?= ?[=:])",
    "span": r"(?:span|vao|lance)" + _NUMBERED.format("span") + "(?: length)?",
    "spans": r"span lengths?|spans|comprimento dos (?:vaos|lances)|vaos|lances",
    "tower": r"(?:tower|twr|torre)" + _NUMBERED.format("tower"),
    "towers": r"(?:number of |numero de |no de )?(?:towers|torres)(?: at)?",
    "overhang": r"(?:comprimento do )?(?:over ?hang|balanco)(?: length)?",
    "length": r"(?:system|machine|total|lateral|pivot|overall) length|length|comprimento",
    "pipe": r"(?:inside|inner|internal) diameter|diametro interno|(?:pipe|tubulacao|tubo)(?:"
    + _NUMBERED.format("pipe")
    + ")?",
    "latitude": r"latitude|lat\b",
    "longitude": r"longitude|lon\b|long\b",
}
LABEL = re.compile("|".join(rf"\b(?P<{name}>{pattern})" for name, pattern in LABELS.items()))

# The words that leave a label's meaning alone: those of any label, and then each label's own.
NEUTRAL = (
    "the of at to in for a o as os de do da dos das no na em ao ate para por system pivot machine lateral sistema pivo "
    "equipamento central center centre centro design designed projeto rated nominal total required req reqd necessaria "
    "requerida new proposed novo nova proposto proposta approx aprox value valor is this package number"
)
OWN_WORDS = {
    "flow": "rate flow capacity discharge with incl including includes inclusive com incluindo end gun canhao final",
    "pressure": "point inlet entrada base operating operacao trabalho servico ponto incl including includes elevation above "
    "ground solo acima gauge manometro top torre pe",
    "speed": "last end outer tower lrdu drive unit ground travel max maximum maxima full top timer setting ultima torre "
    "deslocamento percentimetro rele com",
    "length": "overall end pipe tubulacao linha aerea with incl including com incluindo overhang balanco",
    "last_tower": "radius distance raio distancia from point length",
    "pipe_height": "above ground solo acima sobre",
    "outlet_height": "above ground solo acima sobre average avg media from relacao",
    "wetted_radius": "sprinkler sprinklers aspersor aspersores emissor emissores",
    "c": "c factor value coefficient coeficiente coef fator friction atrito roughness rugosidade hazen williams hw pipe "
    "tubulacao span spans steel aco galvanized galvanised galvanizado galv",
    "latitude": "point ponto gps location coordenadas wgs sirgas deg n south sul",
    "longitude": "point ponto gps location coordenadas wgs sirgas deg e west oeste",
    "booster": "pump bomba boost added adds add head pressure pressao adicional acrescimo",
    "gun": "flow pressure pressao vazao throw radius alcance raio nozzle bocal operating servico trabalho wetted model modelo",
}
# The labels that another thing may have too, unless they name the pivot.
SHARED = ("flow", "pressure", "speed", "length", "c", "pipe", "latitude", "longitude")
NAMES_THE_PIVOT = re.compile(r"pivo|system|sistema|lateral|machine|equipamento|centro|tower|torre|lrdu|span|aere[ao]")
SAYS_WHICH = {
    "pressure": re.compile(r"pivo|inlet|system|operating|design|entrada|centr|base"),
    "length": re.compile(r"\w+ length|length(?: to| ?[:=(]|  )|comprimento"),
}
PREPOSITION = r"(?:\b(?:at|with|without|w/o?|incl\w*\.?|excl\w*\.?|to|for|plus|less|a|com|sem|n[ao]|em|para|ate)|@)"
QUALIFIER = re.compile(
    rf"{EARLIER}|\b{OTHER_THINGS}|\b(?:without|w/o|excl\w*|sem|off|desligado|(?<!/)min\w*|max\w*|static|estatica|end|ponta|final"
    r"|nozzles?|bocal|bocais|gun|canhao|each|cada|per|effective|efetivo|loss|perda)\b"
)
HEADING_WORDS = r"(?:summary|resumo|hydraulics?|data|dados|details|info\w*|spec\w*|station|plant|package|conjunto|linha|line|pipe|tubulacao|system|d[aeo]|and|e|\W)"
HEADING = re.compile(rf"{HEADING_WORDS}*(?:(?:{GUN}|booster|{OTHER_THINGS}|{EARLIER}){HEADING_WORDS}*)+")
