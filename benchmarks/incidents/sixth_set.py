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
    Incident("caltrain", "Lorry on a crossing, evening peak", "16:40", closed("California Avenue", "San Antonio", "16:40", "18:25")),
    Incident("caltrain", "Bridge inspection, no end known", "11:20", closed("San Mateo", "Hayward Park", "11:20", None)),
    Incident("caltrain", "Night works, known ahead", None, closed("Menlo Park", "Redwood City", "21:30", "28:00")),
    Incident("caltrain", "A late train in the morning peak", "07:35", late("Mountain View", 13)),
    Incident("metro-north", "Person hit, morning peak", "07:25", closed("Pleasantville", "Chappaqua", "07:25", "08:55")),
    Incident("metro-north", "Last trains to the north", "22:20", closed("Brewster", "Southeast", "22:20", "28:00")),
    Incident("metro-north", "Works all day, known ahead", None, closed("New Hamburg", "Poughkeepsie", "04:00", "47:00")),
    Incident("metro-north", "Police at a station", "13:10", no_stop("Yonkers", "14:10")),
    Incident("metro-north", "A late train in the evening peak", "18:05", late("Stamford", 15)),
    Incident("bart-2019", "Track fire at midday", "12:40", closed("Rockridge", "Orinda", "12:40", "14:20")),
    Incident("bart-2019", "Terminus evacuated in the evening", "19:00", shut("Dublin/Pleasanton", "19:00", "20:30", evacuated=True)),
    Incident("bart-2019", "A late train in the morning peak", "07:50", late("Fruitvale", 9)),
    Incident("bart-2019", "Units missing", "09:00", short("Green", 7, "09:30", "13:00")),
    Incident("septa-rail", "Person hit, evening peak", "17:05", closed("Glenside", "Oreland", "17:05", "18:50")),
    Incident("septa-rail", "Last trains on a main line", "22:05", closed("Chester", "Marcus Hook", "22:05", "28:00")),
    Incident("septa-rail", "Failed train at midday", "12:15", failed("Ardmore", "13:05")),
    Incident("septa-rail", "Flood, speed limit", "06:30", slow("Manayunk", "Miquon", 25, "10:00")),
    Incident("swiss-zug", "Rockfall on a long-distance line", "11:40", closed("Altdorf", "Erstfeld", "11:40", "14:40")),
    Incident("swiss-zug", "Accident on a suburban line", "17:20", closed("Bubikon", "Wetzikon", "17:20", "18:50")),
    Incident("swiss-zug", "Signals fail at midday", "12:00", signals("Ebikon", "Buchrain", 3, "13:30")),
    Incident("swiss-zug", "Closure and a late train at night", "22:00", closed("Knonau", "Steinhausen", "22:00", "29:00") | late("Baar", 10)),
    Incident("trenord", "Wires down in the afternoon", "14:30", closed("Garbagnate Milanese", "Caronno Pertusella", "14:30", "16:30")),
    Incident("trenord", "Branch shut for the evening", "19:30", closed("Erba", "Canzo", "19:30", "28:00")),
    Incident("trenord", "Midday works, known ahead", None, closed("Abbiategrasso", "Vigevano", "09:30", "14:30")),
    Incident("trenord", "A late train before a junction", "08:10", late("Monza", 17)),
    Incident("sncf-ter", "Fire beside the line", "15:30", closed("Aubagne", "Cassis", "15:30", "18:00")),
    Incident("sncf-ter", "Last trains in the north", "20:10", closed("Douai", "Arras", "20:10", "28:00")),
    Incident("cdmx", "Smoke in a tunnel, midday", "12:30", closed("Nativitas", "Villa de Cortés", "12:30", "13:20")),
    Incident("cdmx", "Crowding at a station", "08:00", no_stop("Bellas Artes (line 2)", "08:45")),
    Incident("cdmx", "A late metro train in the evening", "19:30", late("Sevilla", 6)),
]
# fmt: on
