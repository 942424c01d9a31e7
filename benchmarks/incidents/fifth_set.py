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
    Incident("caltrain", "Trespasser, morning peak", "08:15", closed("Belmont", "San Carlos", "08:15", "09:35")),
    Incident("caltrain", "Power off before the last trains", "23:10", closed("Santa Clara", "Lawrence", "23:10", "28:00")),
    Incident("caltrain", "Midday works, known ahead", None, closed("South San Francisco", "Bayshore", "10:00", "15:00")),
    Incident("caltrain", "A late train in the evening peak", "17:25", late("Hillsdale", 16)),
    Incident("metro-north", "Fire beside the line, evening peak", "17:40", closed("Dobbs Ferry", "Irvington", "17:40", "19:10")),
    Incident("metro-north", "Crossing accident on a branch", "12:40", closed("Goldens Bridge", "Croton Falls", "12:40", "15:10")),
    Incident("metro-north", "Night works, known ahead", None, closed("Milford", "West Haven", "22:00", "29:00")),
    Incident("metro-north", "Failed train in the morning", "09:12", failed("Larchmont", "10:10")),
    Incident("metro-north", "Heat, speed limit", "14:00", slow("Stamford", "Darien", 40, "17:00")),
    Incident("bart-2019", "Police on a branch, no end known", "14:10", closed("Hayward", "South Hayward", "14:10", None)),
    Incident("bart-2019", "Last trains cut off", "23:00", closed("Colma", "South San Francisco", "23:00", "28:00")),
    Incident("bart-2019", "A late train in the peak", "17:15", late("Embarcadero", 8)),
    Incident("bart-2019", "Smoke at a station", "09:30", no_stop("19th St. Oakland", "10:15")),
    Incident("septa-rail", "Wires down at midday", "11:30", closed("Yardley", "Woodbourne", "11:30", "14:30")),
    Incident("septa-rail", "Flood on a branch, known ahead", None, closed("Lawndale", "Cheltenham", "04:00", "47:00")),
    Incident("septa-rail", "Signals fail in the morning", "07:00", signals("Narberth", "Overbrook", 3, "08:30")),
    Incident("septa-rail", "A late train before the last connections", "22:35", late("Wayne Junction", 18)),
    Incident("swiss-zug", "Accident on a long-distance line", "15:05", closed("Steinen", "Schwyz", "15:05", "17:35")),
    Incident("swiss-zug", "Terminus evacuated", "09:10", shut("Sursee", "09:10", "10:40", evacuated=True)),
    Incident("swiss-zug", "Units missing", "13:00", short("S1", 4, "13:30", "16:30")),
    Incident("swiss-zug", "Closure and a late train, late evening", "21:30", closed("Mühlau", "Benzenschwil", "21:30", "29:00") | late("Rotkreuz", 8)),
    Incident("trenord", "Tree on the line, morning peak", "07:20", closed("Busto Arsizio", "Legnano", "07:20", "09:00")),
    Incident("trenord", "Last trains to a town", "20:50", closed("Cantù-Cermenate", "Albate Camerlata", "20:50", "28:00")),
    Incident("trenord", "One track in the afternoon", "14:00", closed("Rovato", "Chiari", "14:00", "16:30", tracks=1)),
    Incident("trenord", "A very late regional train", "10:15", late("Treviglio", 28)),
    Incident("sncf-ter", "Person hit in the evening peak", "17:10", closed("Sélestat", "Colmar", "17:10", "19:10")),
    Incident("sncf-ter", "Works all day, known ahead", None, closed("Arcachon", "La Teste", "04:00", "47:00")),
    Incident("cdmx", "Twenty minutes' closure in the peak", "08:00", closed("Balbuena", "Moctezuma", "08:00", "08:20")),
    Incident("cdmx", "A terminus evacuated", "16:00", shut("Indios Verdes", "16:00", "17:15", evacuated=True)),
    Incident("cdmx", "A late metro train", "15:00", late("Copilco", 9)),
]
# fmt: on
