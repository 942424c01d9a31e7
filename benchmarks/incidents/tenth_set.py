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
    Incident("caltrain", "Fallen tree, midday", "12:40", closed("San Antonio", "Mountain View", "12:40", "15:10")),
    Incident("caltrain", "Trespasser, morning peak", "07:45", closed("South San Francisco", "San Bruno", "07:45", "08:55")),
    Incident("caltrain", "Evening works, known ahead", None, closed("Lawrence", "Santa Clara", "20:30", "28:00")),
    Incident("caltrain", "A late local at night", "21:30", late("Menlo Park", 17)),
    Incident("metro-north", "Fire by the line, evening peak", "17:50", closed("Hartsdale", "White Plains", "17:50", "19:20")),
    Incident("metro-north", "Branch flooded all afternoon", "13:10", closed("Seymour", "Naugatuck", "13:10", "18:00")),
    Incident("metro-north", "One track on the river, morning", "08:30", closed("Peekskill", "Garrison", "08:30", "11:00", tracks=1)),
    Incident("metro-north", "Last trains up the river", "22:40", closed("Beacon", "New Hamburg", "22:40", "28:00")),
    Incident("metro-north", "Failed train at midday", "12:30", failed("Rye", "13:20")),
    Incident("bart-2019", "Person on the track, afternoon", "15:05", closed("Union City", "Fremont", "15:05", "16:25")),
    Incident("bart-2019", "Smoke in the hills, morning", "07:35", closed("Orinda", "Lafayette", "07:35", "08:45")),
    Incident("bart-2019", "A late train in the evening", "20:10", late("Fruitvale", 10)),
    Incident("bart-2019", "Units missing in the morning", "06:15", short("Red", 8, "07:00", "10:00")),
    Incident("septa-rail", "Car on the line, morning", "07:20", closed("Swarthmore", "Media", "07:20", "09:05")),
    Incident("septa-rail", "Last trains on a branch", "22:15", closed("Hatboro", "Warminster", "22:15", "28:00")),
    Incident("septa-rail", "Police at a station", "15:30", no_stop("Jenkintown Wyncote", "16:30")),
    Incident("septa-rail", "Signals fail in the peak", "16:30", signals("Bethayres", "Somerton", 2, "18:30")),
    Incident("swiss-zug", "Broken rail, no end known", "09:05", closed("Sins", "Oberrüti", "09:05", None)),
    Incident("swiss-zug", "Day works, known ahead", None, closed("Affoltern am Albis", "Hedingen", "09:00", "16:00")),
    Incident("swiss-zug", "Wires down, evening peak", "17:15", closed("Ebikon", "Buchrain", "17:15", "19:00")),
    Incident("swiss-zug", "A late long-distance train", "14:20", late("Arth-Goldau", 20)),
    Incident("trenord", "Flood, morning", "08:40", closed("Lodi", "Casalpusterlengo", "08:40", "11:40")),
    Incident("trenord", "Last trains in a valley", "20:50", closed("Morbegno", "Sondrio", "20:50", "28:00")),
    Incident("trenord", "Closure and a late train", "13:30", closed("Legnano", "Busto Arsizio", "13:30", "15:00") | late("Monza", 12)),
    Incident("trenord", "Wind, speed limit", "10:00", slow("Treviglio", "Romano", 60, "14:00")),
    Incident("sncf-ter", "Lorry on a crossing, afternoon", "15:35", closed("Sélestat", "Colmar", "15:35", "17:50")),
    Incident("sncf-ter", "Works on the coast, known ahead", None, closed("Cassis", "La Ciotat", "10:00", "15:30")),
    Incident("cdmx", "Power cut, morning peak", "07:50", closed("Refinería", "Camarones", "07:50", "08:35")),
    Incident("cdmx", "A terminus is evacuated", "16:10", shut("Constitución de 1917", "16:10", "17:20", evacuated=True)),
    Incident("cdmx", "A late metro train, evening", "19:05", late("Portales", 8)),
]
# fmt: on
