"""Thirty more, written before any was solved. All are made up."""

from benchmarks.incidents.incident import (
    Incident,
    closed,
    failed,
    late,
    no_stop,
    short,
    shut,
    signals,
    slow,
)

# fmt: off
INCIDENTS = [
    Incident("caltrain", "Points fail, morning peak", "06:55", closed("Hillsdale", "Belmont", "06:55", "08:25")),
    Incident("caltrain", "Tunnel shut, no end known", "18:45", closed("22nd Street", "Bayshore", "18:45", None)),
    Incident("caltrain", "Morning works, known ahead", None, closed("Palo Alto", "California Avenue", "09:30", "14:00")),
    Incident("caltrain", "A late express", "16:50", late("Redwood City", 12)),
    Incident("metro-north", "Mudslide in the afternoon", "13:50", closed("Scarborough", "Ossining", "13:50", "16:50")),
    Incident("metro-north", "Last trains on the main line", "23:00", closed("Bridgeport", "Stratford", "23:00", "28:00")),
    Incident("metro-north", "Single line shut at midday", "11:45", closed("Cannondale", "Branchville", "11:45", "15:15")),
    Incident("metro-north", "Signals fail off peak", "11:00", signals("Valhalla", "Hawthorne", 2, "13:00")),
    Incident("metro-north", "A late train late at night", "23:15", late("Croton-Harmon", 19)),
    Incident("bart-2019", "Smoke on a branch, evening peak", "17:30", closed("Pleasant Hill/Contra Costa Centre", "Concord", "17:30", "18:50")),
    Incident("bart-2019", "One track at midday", "11:30", closed("San Leandro", "Bay Fair", "11:30", "13:30", tracks=1)),
    Incident("bart-2019", "A late train in the afternoon", "15:20", late("Ashby", 12)),
    Incident("bart-2019", "Units missing", "10:30", short("Yellow", 11, "11:00", "14:00")),
    Incident("septa-rail", "Lorry on a crossing", "09:50", closed("Lansdowne", "Primos", "09:50", "12:20")),
    Incident("septa-rail", "End of a branch evacuated", "18:20", shut("Norristown Elm Street", "18:20", "20:00", evacuated=True)),
    Incident("septa-rail", "Night works, known ahead", None, closed("Torresdale", "Cornwells Heights", "21:30", "29:00")),
    Incident("septa-rail", "Failed train in the evening", "19:35", failed("Melrose Park", "20:20")),
    Incident("swiss-zug", "Accident on a long-distance line", "13:45", closed("Zug", "Baar", "13:45", "15:15")),
    Incident("swiss-zug", "Last trains on a suburban line", "22:45", closed("Hünenberg Chämleten", "Rotkreuz", "22:45", "29:00")),
    Incident("swiss-zug", "Police at a station", "16:00", no_stop("Cham", "17:00")),
    Incident("swiss-zug", "Closure and a late train", "08:20", closed("Dottikon-Dintikon", "Hendschiken", "08:20", "10:20") | late("Zug", 11)),
    Incident("trenord", "Person hit, evening peak", "17:35", closed("Lissone-Muggiò", "Desio", "17:35", "19:20")),
    Incident("trenord", "Works all day, known ahead", None, closed("Gazzada Schianno Morazzone", "Varese", "04:00", "47:00")),
    Incident("trenord", "Storm, speed limit", "15:00", slow("Pavia", "Voghera", 60, "19:00")),
    Incident("trenord", "A late train on a single line", "09:30", late("Gavirate", 15)),
    Incident("sncf-ter", "Wires down at midday", "11:10", closed("Vienne", "Givors-Ville", "11:10", "14:40")),
    Incident("sncf-ter", "Last trains in the south", "20:25", closed("Lunel", "Baillargues", "20:25", "28:00")),
    Incident("cdmx", "Person on the track, morning", "09:15", closed("Zapata (line 3)", "Coyoacán", "09:15", "09:55")),
    Incident("cdmx", "Last trains to a terminus", "22:50", closed("General Anaya", "Tasqueña", "22:50", "28:00")),
    Incident("cdmx", "A late metro train at midday", "13:10", late("Normal", 7)),
]
# fmt: on
