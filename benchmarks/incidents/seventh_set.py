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
    Incident("caltrain", "Person hit, midday", "13:10", closed("Sunnyvale", "Lawrence", "13:10", "14:50")),
    Incident("caltrain", "Crossing accident, late evening", "21:15", closed("Millbrae", "San Bruno", "21:15", "23:30")),
    Incident("caltrain", "Heat, speed limit", "13:30", slow("Redwood City", "Palo Alto", 40, "18:00")),
    Incident("caltrain", "A late train at night", "22:10", late("Burlingame", 22)),
    Incident("metro-north", "Tree on the line, evening peak", "16:50", closed("Mt Kisco", "Bedford Hills", "16:50", "18:40")),
    Incident("metro-north", "Last trains on a branch", "22:30", closed("Talmadge Hill", "New Canaan", "22:30", "28:00")),
    Incident("metro-north", "Midday works, known ahead", None, closed("Cortlandt", "Peekskill", "10:00", "15:00")),
    Incident("metro-north", "Two tracks out", "10:30", closed("New Rochelle", "Larchmont", "10:30", "13:00", tracks=2)),
    Incident("metro-north", "A late train in the morning peak", "07:55", late("Scarsdale", 11)),
    Incident("bart-2019", "Person on the track, morning", "09:20", closed("El Cerrito Plaza", "North Berkeley", "09:20", "10:35")),
    Incident("bart-2019", "Night works, known ahead", None, closed("Fremont", "Warm Springs/South Fremont", "21:00", "28:00")),
    Incident("bart-2019", "A late train in the evening peak", "17:40", late("12th St. Oakland City Center", 10)),
    Incident("bart-2019", "Police at a station", "20:00", no_stop("Coliseum", "21:00")),
    Incident("septa-rail", "Wires down, morning peak", "07:30", closed("Jenkintown Wyncote", "Bethayres", "07:30", "10:00")),
    Incident("septa-rail", "Branch shut, no end known", "14:15", closed("Wyndmoor", "Chestnut Hill East", "14:15", None)),
    Incident("septa-rail", "Last trains to the west", "22:20", closed("Paoli", "Malvern", "22:20", "28:00")),
    Incident("septa-rail", "Units missing", "13:00", short("Airport Line", 2, "13:30", "17:00")),
    Incident("swiss-zug", "Mudslide on a long-distance line", "09:25", closed("Flüelen", "Altdorf", "09:25", "12:25")),
    Incident("swiss-zug", "Accident in the evening peak", "17:05", closed("Boswil-Bünzen", "Muri AG", "17:05", "18:50")),
    Incident("swiss-zug", "Failed train in the afternoon", "14:42", failed("Cham", "15:30")),
    Incident("swiss-zug", "Closure and a speed limit", "19:10", closed("Hedingen", "Bonstetten-Wettswil", "19:10", "21:10") | slow("Uster", "Aathal", 40, "21:00")),
    Incident("trenord", "Bridge strike at midday", "12:05", closed("Romano", "Calcio", "12:05", "14:35")),
    Incident("trenord", "Terminus evacuated in the afternoon", "15:40", shut("Novara FN", "15:40", "17:10", evacuated=True)),
    Incident("trenord", "Signals fail in the evening", "19:00", signals("Parabiago", "Legnano", 3, "20:30")),
    Incident("trenord", "A late airport train", "11:20", late("Saronno", 14)),
    Incident("sncf-ter", "Person hit, morning peak", "07:15", closed("Épernay", "Dormans", "07:15", "09:45")),
    Incident("sncf-ter", "Works all day, known ahead", None, closed("Chambéry-Chal.-les-Eaux", "Montmélian", "04:00", "47:00")),
    Incident("cdmx", "Flooded tunnel, evening", "19:00", closed("Tacubaya (line 9)", "Patriotismo", "19:00", "20:30")),
    Incident("cdmx", "Ten minutes' closure", "10:00", closed("Juárez", "Balderas (line 3)", "10:00", "10:10")),
    Incident("cdmx", "A late metro train in the peak", "07:20", late("Portales", 8)),
]
# fmt: on
