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
    Incident("caltrain", "Car on the line, evening peak", "17:20", closed("San Bruno", "South San Francisco", "17:20", "18:50")),
    Incident("caltrain", "Station shut, no end known", "10:05", shut("Hillsdale", "10:05", None)),
    Incident("caltrain", "Branch shut for the evening", "16:00", closed("Blossom Hill", "Morgan Hill", "16:00", "27:00")),
    Incident("caltrain", "A very late train in the peak", "07:15", late("Sunnyvale", 30)),
    Incident("caltrain", "Line handed back in stages", "12:30", closed("Lawrence", "Santa Clara", "12:30", "16:00", stages=[{"start": "14:00", "tracks": 1, "speed_kmh": 40}])),
    Incident("metro-north", "Landslide, all day", None, closed("Peekskill", "Garrison", "04:00", "47:00")),
    Incident("metro-north", "Fire beside the line, late evening", "23:05", closed("Mt Kisco", "Katonah", "23:05", "25:30")),
    Incident("metro-north", "Two of four tracks out", "07:00", closed("Rye", "Greenwich", "07:00", "09:30", tracks=2)),
    Incident("metro-north", "A late train before a branch connection", "21:40", late("Greenwich", 22)),
    Incident("metro-north", "Branch shut at midday", "11:10", closed("Southeast", "Pawling", "11:10", "15:00")),
    Incident("bart-2019", "Person on the track", "16:45", closed("Ashby", "Downtown Berkeley", "16:45", "17:35")),
    Incident("bart-2019", "Last trains cut off", "23:15", closed("Union City", "Fremont", "23:15", "28:00")),
    Incident("bart-2019", "Police at a city station", "12:00", no_stop("Montgomery St.", "13:00")),
    Incident("bart-2019", "Heat, speed limit", "14:00", slow("Orinda", "Walnut Creek", 40, "17:00")),
    Incident("septa-rail", "Flooded branch, known ahead", None, closed("Miquon", "Conshohocken", "04:00", "47:00")),
    Incident("septa-rail", "Failed train", "08:20", failed("Bryn Mawr", "09:20")),
    Incident("septa-rail", "Airport line shut", "13:40", closed("Eastwick", "Airport Terminal A", "13:40", "16:10")),
    Incident("septa-rail", "End of a branch evacuated", "17:30", shut("Fox Chase", "17:30", "19:30", evacuated=True)),
    Incident("septa-rail", "Units missing", "05:30", short("Airport Line", 2, "06:00", "10:00")),
    Incident("swiss-zug", "Tunnel shut, long-distance trains", "08:40", closed("Baar", "Horgen Oberdorf", "08:40", "10:40")),
    Incident("swiss-zug", "Signals fail", "15:30", signals("Rotkreuz", "Cham", 3, "17:00")),
    Incident("swiss-zug", "Last trains on a branch", "22:15", closed("Sins", "Muri AG", "22:15", "29:00")),
    Incident("swiss-zug", "A late long-distance train", "13:00", late("Arth-Goldau", 25)),
    Incident("swiss-zug", "Closure and a speed limit", "11:00", closed("Uster", "Wetzikon", "11:00", "12:15") | slow("Jona", "Rapperswil", 20, "13:00")),
    Incident("trenord", "Terminal evacuated at midday", "12:10", shut("Milano Porta Garibaldi", "12:10", "13:40", evacuated=True)),
    Incident("trenord", "Bridge strike on a branch", "09:00", closed("Varese Casbeno", "Gavirate", "09:00", "12:00")),
    Incident("trenord", "Platforms out at a junction", "07:30", shut("Saronno", "07:30", "09:00", platforms_left=2)),
    Incident("trenord", "Night works, known ahead", None, closed("Arcore", "Carnate Usmate", "21:30", "29:00")),
    Incident("cdmx", "Person on the track, off peak", "14:20", closed("Portales", "Nativitas", "14:20", "14:50")),
    Incident("cdmx", "A terminus shut late at night", "22:40", shut("Universidad", "22:40", "28:00")),
]
# fmt: on
