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
    Incident("caltrain", "Car on a crossing, evening peak", "17:10", closed("Mountain View", "Sunnyvale", "17:10", "18:40")),
    Incident("caltrain", "Last trains, person hit", "23:10", closed("San Bruno", "Millbrae", "23:10", "26:30")),
    Incident("caltrain", "One track for works, known ahead", None, closed("San Carlos", "Redwood City", "10:00", "15:00", tracks=1)),
    Incident("caltrain", "Failed train, morning", "08:10", failed("Burlingame", "08:50")),
    Incident("metro-north", "Tree on the line, morning", "09:40", closed("Chappaqua", "Mt Kisco", "09:40", "12:10")),
    Incident("metro-north", "Branch shut in the evening", "19:20", closed("Springdale", "Talmadge Hill", "19:20", "22:00")),
    Incident("metro-north", "Bridge stuck, no end known", "14:15", closed("South Norwalk", "East Norwalk", "14:15", None)),
    Incident("metro-north", "A late train in the peak", "07:40", late("Greenwich", 14)),
    Incident("bart-2019", "Police on a branch, morning", "09:25", closed("Castro Valley", "West Dublin/Pleasanton", "09:25", "10:55")),
    Incident("bart-2019", "Crowd at a station", "18:10", no_stop("Powell St.", "18:50")),
    Incident("bart-2019", "Signals fail in the afternoon", "14:00", signals("Hayward", "South Hayward", 4, "16:00")),
    Incident("bart-2019", "Units missing in the evening", "15:30", short("Orange", 7, "16:00", "19:00")),
    Incident("bart-2019", "Last trains in the north", "23:20", closed("El Cerrito del Norte", "Richmond", "23:20", "28:00")),
    Incident("septa-rail", "Wires down, evening peak", "16:45", closed("Ardmore", "Bryn Mawr", "16:45", "18:45")),
    Incident("septa-rail", "Midday works, known ahead", None, closed("Ambler", "North Wales", "09:30", "15:00")),
    Incident("septa-rail", "Heat, speed limit", "13:00", slow("Chester", "Marcus Hook", 40, "18:00")),
    Incident("septa-rail", "A late airport train", "12:20", late("Eastwick", 16)),
    Incident("swiss-zug", "Rockfall by the lake", "10:20", closed("Walchwil", "Arth-Goldau", "10:20", "13:20")),
    Incident("swiss-zug", "Level crossing, evening", "18:30", closed("Knonau", "Mettmenstetten", "18:30", "20:15")),
    Incident("swiss-zug", "Closure and a late train", "07:10", closed("Muri AG", "Boswil-Bünzen", "07:10", "08:50") | late("Cham", 9)),
    Incident("swiss-zug", "A late train at noon", "12:05", late("Rotkreuz", 13)),
    Incident("trenord", "Lorry hits a bridge", "11:20", closed("Magenta", "Trecate", "11:20", "13:50")),
    Incident("trenord", "Single line shut, afternoon", "15:10", closed("Erba", "Merone", "15:10", "18:10")),
    Incident("trenord", "A terminus is evacuated", "19:30", shut("Como Lago", "19:30", "21:00", evacuated=True)),
    Incident("trenord", "Works all day, known ahead", None, closed("Crema", "Castelleone", "04:00", "47:00")),
    Incident("sncf-ter", "Animal hit, morning", "08:05", closed("Voiron", "Moirans", "08:05", "10:05")),
    Incident("sncf-ter", "Last trains in the west", "20:40", closed("Vitré", "Châteaubourg", "20:40", "28:00")),
    Incident("cdmx", "Smoke, evening peak", "18:20", closed("Aculco", "Escuadrón 201", "18:20", "19:10")),
    Incident("cdmx", "Flood near a terminus", "12:30", closed("Los Reyes", "La Paz", "12:30", "14:30")),
    Incident("cdmx", "A late metro train, morning", "08:15", late("Balbuena", 6)),
]
# fmt: on
