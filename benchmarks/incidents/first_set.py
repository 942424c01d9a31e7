"""Thirty incidents. All are made up."""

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
    Incident("caltrain", "Person hit, morning peak", "07:40", closed("Menlo Park", "Palo Alto", "07:40", "09:10")),
    Incident("caltrain", "Wires down before the last trains", "22:40", closed("Sunnyvale", "Mountain View", "22:40", "28:00")),
    Incident("caltrain", "Works all day, known ahead", None, closed("Millbrae", "San Mateo", "03:00", "47:00")),
    Incident("caltrain", "One track, evening peak", "16:30", closed("San Carlos", "Hillsdale", "16:30", "18:30", tracks=1)),
    Incident("caltrain", "A late train at midday", "12:10", late("Redwood City", 18)),
    Incident("caltrain", "Terminal evacuated", "17:05", shut("San Francisco", "17:05", "18:35", evacuated=True)),
    Incident("metro-north", "Branch closes before its last trains", "21:30", closed("Wilton", "Branchville", "21:30", "28:00")),
    Incident("metro-north", "Bridge stuck open", "08:00", closed("South Norwalk", "East Norwalk", "08:00", "09:30")),
    Incident("metro-north", "Failed train on a single line", "18:09", failed("Springdale", "19:00")),
    Incident("metro-north", "Flood, speed limit", "10:00", slow("Tarrytown", "Ossining", 30, "13:00")),
    Incident("metro-north", "Police at a station", "18:10", no_stop("White Plains", "19:10")),
    Incident("bart-2019", "Short gap in the city", "13:00", closed("Powell St.", "Civic Center/UN Plaza", "13:00", "14:15")),
    Incident("bart-2019", "Branch shut, no end known", "09:30", closed("Castro Valley", "West Dublin/Pleasanton", "09:30", None)),
    Incident("bart-2019", "Late train in the peak", "08:05", late("West Oakland", 12)),
    Incident("bart-2019", "Units missing", "10:00", short("Orange", 7, "10:30", "14:00")),
    Incident("septa-rail", "Tree on the line", "15:20", closed("Ambler", "North Wales", "15:20", "17:50")),
    Incident("septa-rail", "Signals fail on the trunk", "07:30", signals("Wayne Junction", "Jenkintown Wyncote", 4, "09:00")),
    Incident("septa-rail", "Late train before the last connections", "23:10", late("Fern Rock T C", 25)),
    Incident("septa-rail", "Night works, known ahead", None, closed("Secane", "Media", "21:00", "29:00")),
    Incident("swiss-zug", "Rockfall on a long-distance line", "10:15", closed("Sisikon", "Flüelen", "10:15", "15:00")),
    Incident("swiss-zug", "Accident and a late train", "17:10", closed("Knonau", "Affoltern am Albis", "17:10", "18:40") | late("Cham", 10)),
    Incident("swiss-zug", "Half an hour's closure", "14:02", closed("Muri AG", "Wohlen AG", "14:02", "14:32")),
    Incident("swiss-zug", "Units missing", "06:00", short("S26", 2, "06:30", "10:00")),
    Incident("trenord", "City terminal evacuated", "08:00", shut("Milano Cadorna", "08:00", "10:00", evacuated=True)),
    Incident("trenord", "Level crossing accident", "18:20", closed("Lomazzo", "Fino Mornasco", "18:20", "20:20")),
    Incident("trenord", "Failed train on a main line", "07:21", failed("Legnano", "08:15")),
    Incident("trenord", "Line shut for the evening", "20:30", closed("Locate Triulzi", "Pavia", "20:30", "28:00")),
    Incident("cdmx", "Smoke in a tunnel", "08:10", closed("Sevilla", "Chapultepec", "08:10", "08:50")),
    Incident("cdmx", "Crowding at a station", "18:00", no_stop("Zócalo", "19:30")),
    Incident("cdmx", "A late metro train", "11:00", late("Coyoacán", 8)),
]
# fmt: on
