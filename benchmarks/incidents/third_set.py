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
    Incident("caltrain", "Gas leak beside the line", "09:15", closed("Redwood City", "San Carlos", "09:15", "12:15")),
    Incident("caltrain", "Tunnel shut for the night", "21:50", closed("Bayshore", "22nd Street", "21:50", "28:00")),
    Incident("caltrain", "Signals fail in the peak", "07:10", signals("Mountain View", "Palo Alto", 2, "08:40")),
    Incident("caltrain", "Suspect package", "15:00", no_stop("Millbrae", "16:00")),
    Incident("caltrain", "A late train in the evening", "19:20", late("San Mateo", 14)),
    Incident("metro-north", "Tree on a branch", "06:40", closed("Glenbrook", "Talmadge Hill", "06:40", "09:10")),
    Incident("metro-north", "Person hit, afternoon", "14:30", closed("Scarsdale", "Hartsdale", "14:30", "16:00")),
    Incident("metro-north", "Night works, known ahead", None, closed("Beacon", "Poughkeepsie", "22:00", "29:00")),
    Incident("metro-north", "Failed train at midday", "12:20", failed("Ossining", "13:20")),
    Incident("metro-north", "A late train in the peak", "17:30", late("Fordham", 15)),
    Incident("bart-2019", "Fire on a branch", "11:20", closed("Concord", "North Concord/Martinez", "11:20", "13:50")),
    Incident("bart-2019", "One track in the evening", "19:30", closed("Fruitvale", "Coliseum", "19:30", "21:00", tracks=1)),
    Incident("bart-2019", "Terminus evacuated", "15:10", shut("Richmond", "15:10", "16:25", evacuated=True)),
    Incident("bart-2019", "A late train at night", "23:20", late("Lake Merritt", 15)),
    Incident("septa-rail", "Wires down, evening peak", "16:50", closed("Wayne", "Devon", "16:50", "19:20")),
    Incident("septa-rail", "Last trains on a branch", "21:40", closed("Willow Grove", "Warminster", "21:40", "28:00")),
    Incident("septa-rail", "Heat, speed limit", "13:00", slow("Bristol", "Trenton", 40, "17:00")),
    Incident("septa-rail", "Twenty minutes' closure", "10:05", closed("Upsal", "Allen Lane", "10:05", "10:25")),
    Incident("swiss-zug", "Landslide, all day", None, closed("Walchwil", "Arth-Goldau", "04:00", "47:00")),
    Incident("swiss-zug", "Accident in the morning peak", "07:05", closed("Sempach-Neuenkirch", "Nottwil", "07:05", "08:50")),
    Incident("swiss-zug", "Closure with no end known", "16:10", closed("Birmensdorf ZH", "Urdorf", "16:10", None)),
    Incident("swiss-zug", "Units missing", "11:00", short("S2", 2, "11:30", "15:00")),
    Incident("swiss-zug", "Closure and a late train", "19:00", closed("Islikon", "Frauenfeld", "19:00", "20:30") | late("Thalwil", 9)),
    Incident("trenord", "Line shut in the evening peak", "17:15", closed("Magenta", "Trecate", "17:15", "19:15")),
    Incident("trenord", "Last trains cut off", "21:45", closed("Varedo", "Cesano Maderno", "21:45", "28:00")),
    Incident("trenord", "Terminus evacuated", "10:20", shut("COMO LAGO", "10:20", "12:20", evacuated=True)),
    Incident("trenord", "A late train on a single line", "14:00", late("Molteno", 16)),
    Incident("cdmx", "Police at a station", "13:00", no_stop("Insurgentes", "14:00")),
    Incident("cdmx", "Fifteen minutes' closure", "19:10", closed("Popotla", "Cuitláhuac", "19:10", "19:25")),
    Incident("cdmx", "A late metro train in the peak", "07:40", late("Xola", 6)),
]
# fmt: on
