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
    Incident("caltrain", "Person hit, late afternoon", "15:50", closed("Burlingame", "San Mateo", "15:50", "17:40")),
    Incident("caltrain", "Evening works, known ahead", None, closed("San Antonio", "Mountain View", "20:00", "28:00")),
    Incident("caltrain", "Failed train in the peak", "08:02", failed("Hillsdale", "09:00")),
    Incident("caltrain", "A late train before the last", "23:00", late("Palo Alto", 20)),
    Incident("metro-north", "Wires down on the trunk", "09:40", closed("Fairfield", "Westport", "09:40", "12:10")),
    Incident("metro-north", "Last trains on the Hudson", "22:50", closed("Cold Spring", "Beacon", "22:50", "28:00")),
    Incident("metro-north", "Signals fail in the evening peak", "17:00", signals("Bronxville", "Crestwood", 4, "18:30")),
    Incident("metro-north", "Washout on a branch, known ahead", None, closed("Bethel", "Danbury", "04:00", "47:00")),
    Incident("metro-north", "A late train in the morning", "07:45", late("Tarrytown", 12)),
    Incident("bart-2019", "Earthquake check on a branch", "10:10", closed("Lafayette", "Walnut Creek", "10:10", "11:40")),
    Incident("bart-2019", "Station evacuated in the evening", "20:15", shut("Glen Park", "20:15", "21:15", evacuated=True)),
    Incident("bart-2019", "A late train at midday", "12:30", late("MacArthur", 10)),
    Incident("bart-2019", "Units missing", "12:00", short("Red", 6, "12:30", "15:00")),
    Incident("septa-rail", "Tree on the line, morning peak", "07:15", closed("Swarthmore", "Morton-Rutledge", "07:15", "09:15")),
    Incident("septa-rail", "Branch shut for the evening", "19:40", closed("Lansdale", "Doylestown", "19:40", "28:00")),
    Incident("septa-rail", "Police at a city station", "12:20", no_stop("Jefferson Station", "13:20")),
    Incident("septa-rail", "One track, afternoon", "13:30", closed("Bryn Mawr", "Villanova", "13:30", "16:00", tracks=1)),
    Incident("swiss-zug", "Long-distance line shut", "13:20", closed("Brunnen", "Sisikon", "13:20", "16:20")),
    Incident("swiss-zug", "Last trains on a suburban line", "22:30", closed("Mettmenstetten", "Affoltern am Albis", "22:30", "29:00")),
    Incident("swiss-zug", "A late long-distance train", "17:35", late("Zug", 14)),
    Incident("swiss-zug", "Storm: a closure and a speed limit", "08:10", closed("Gisikon-Root", "Ebikon", "08:10", "09:40") | slow("Cham", "Zug", 40, "10:00")),
    Incident("trenord", "Lorry on a crossing", "11:30", closed("Tradate", "Malnate", "11:30", "13:30")),
    Incident("trenord", "Main line shut, no end known", "16:20", closed("Lodi", "Casalpusterlengo", "16:20", None)),
    Incident("trenord", "Weekday works on a lake line", None, closed("Mandello del Lario", "Varenna-Esino", "09:00", "15:00")),
    Incident("trenord", "Failed train in the evening", "18:40", failed("Rho", "19:30")),
    Incident("sncf-ter", "Landslide in the Alps", "09:00", closed("Voiron", "Rives", "09:00", "13:00")),
    Incident("sncf-ter", "Last trains on the coast", "20:40", closed("Antibes", "Cannes", "20:40", "28:00")),
    Incident("cdmx", "Person on the track, evening", "20:00", closed("Eugenia", "División del Norte", "20:00", "20:35")),
    Incident("cdmx", "A late metro train in the peak", "18:20", late("Candelaria (line 1)", 7)),
    Incident("cdmx", "Flooded branch end", "11:00", closed("Santa Marta", "La Paz", "11:00", "14:00")),
]
# fmt: on
