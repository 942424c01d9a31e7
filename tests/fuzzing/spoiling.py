"""Small changes to a sound file, each at the level of its format so that it gets far."""

import copy
import io
import json
import re
import zipfile

from google.protobuf.descriptor import FieldDescriptor

from turnout.formats.bundles import pack

TEXTS = (
    *("", " ", "0", "1", "2", "-1", "-0", "0.5", "1,250", "1e9", "1e308", "1e-320", "nan", "inf"),
    *("2147483648", "999999999", "9" * 400, "9" * 5000, "²", "٣", "90", "-180", "true", "no"),
    *("0:00", "00:00:01", "23:59:60", "24:00", "47:59:59", "999:59:59", "7h05", "13:00 PM", "7-8"),
    *("00010101", "99991231", "20260230", "0001-01-01", "9999-12-31", "2026-03", "31.12.9999"),
    *("0001-01-01 00:00", "9999-12-31 23:59", "2026-03-29 02:30", "2026-03-10T07:00+99:99"),
    *('"', '"a\nb"', "a|b", "|", "a,b", "'", "=1+1", "\r", "\x00", "\x1b", "\u2028", "\ud800", "İ"),
    *("../x", "Europe", "UTC", "Pacific/Kiritimati", "{}", "%s", "(", "-", "Total", "x" * 140_000),
    *("1" * 60_000, f"a{' ' * 60_000}b", "1-" * 30_000, "(" * 60_000, "'" * 60_000),
)
NUMBERS = (0, 1, -1, 2, 59, 0.5, 1440, 86_400, 2**31 - 1, 2**31, 2**63, 10**30, 1e308, 1e-320)
_SHAPES = (None, True, [], {}, [[]], [None], {"": {}}, float("nan"))
_VALUE = re.compile(r'(?<=")[^"<>=]*(?=")|(?<=>)[^<>]+(?=<)')


def encoded(text):
    return text.encode(errors="surrogatepass")


def spoil_bytes(data, random):
    at = random.randrange(len(data) + 1)
    match random.randrange(6):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[at + random.randint(1, 20) :]
    new = random.choice((b"\xff" * 4, b"\xff\x7f", b"\0\0", random.randbytes(1)))
    return data[:at] + new + data[at + len(new) :]


def spoil_table(data, random):
    rows = [line.split(",") for line in data.decode(errors="replace").splitlines()] or [[""]]
    number = random.randrange(len(rows))
    column = random.randrange(len(rows[number]))
    others = [row[column] for row in rows[1:] if column < len(row)] or [""]
    text = random.choice(random.choice((TEXTS, TEXTS, others, random.choice(rows))))
    match random.randrange(12):
        case 0:
            del rows[number]
        case 1:
            rows.insert(random.randint(1, len(rows)), rows[number])
        case 2:
            del rows[max(number, 1) :]
        case 3:
            rows = [row[:column] + row[column + 1 :] for row in rows]
        case 4 | 5:
            rows[1:] = ([*row[:column], text[:6000], *row[column + 1 :]] for row in rows[1:])
        case _:
            rows[number][column] = text
    return encoded("\n".join(map(",".join, rows)))


def spoil_toml(data, random):
    lines = data.decode(errors="replace").splitlines()
    number = random.randrange(len(lines))
    value = random.choice(random.choice((TEXTS, NUMBERS, _SHAPES)))
    deep = "[" * 2000 + "]" * 2000
    text = random.choice((json.dumps(value), json.dumps(value), json.dumps([value]), value, deep))
    lines[number] = f"{lines[number].partition('=')[0]} = {text}"
    return encoded("\n".join(lines))


def spoil_xml(data, random):
    text = data.decode(errors="replace")
    if not (values := list(_VALUE.finditer(text))):
        return data
    start, end = random.choice(values).span()
    addresses = "A0", "XFD1048576", "ZZZZZZZZZZ1", "A99999999999", "e", "d", "PT9999999999H00M00S"
    new = random.choice(random.choice((TEXTS, addresses, [random.choice(values)[0]])))
    return encoded(text[:start] + new + text[end:])


def spoil_json(data, random):
    try:
        root = [json.loads(data)]
    except ValueError:
        return data
    places, waiting = [], [root]
    while waiting:
        holder = waiting.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            waiting += [holder[key]] if isinstance(holder[key], dict | list) else []
    holder, key = random.choice(places)
    alike = [own[k] for own, k in places if type(own[k]) is type(holder[key])]
    kind = NUMBERS if isinstance(holder[key], int | float) else TEXTS
    if random.random() < 0.15 and holder is not root:
        del holder[key]
    elif random.random() < 0.1 and isinstance(holder, list):
        holder.append(holder[key])
    else:
        holder[key] = copy.deepcopy(random.choice(random.choice((kind, kind, alike, _SHAPES))))
    return json.dumps(root[0]).encode()


def spoil_message(message, random):
    """A protocol buffer, in place."""
    present = [field for field, _ in message.ListFields()]
    field = random.choice(
        present if present and random.random() < 0.8 else message.DESCRIPTOR.fields
    )
    value = getattr(message, field.name)
    if random.random() < 0.1 or (field.is_repeated and not field.message_type):
        message.ClearField(field.name)
    elif field.is_repeated:
        if not value or random.random() < 0.2:
            value.add().MergeFrom(value[0])
        spoil_message(random.choice(value), random)
    elif field.message_type:
        spoil_message(value, random)
    elif field.enum_type:
        setattr(message, field.name, random.choice(field.enum_type.values).number)
    elif field.type == FieldDescriptor.TYPE_STRING:
        setattr(message, field.name, encoded(random.choice(TEXTS)).decode(errors="replace"))
    else:
        bits = 64 if field.cpp_type in (field.CPPTYPE_INT64, field.CPPTYPE_UINT64) else 32
        numbers = [0, 1, 2 ** (bits - 1) - 1, random.getrandbits(random.randrange(1, bits))]
        numbers += [-(2 ** (bits - 1)), -1] if field.cpp_type <= field.CPPTYPE_INT64 else []
        setattr(message, field.name, random.choice(numbers))


_BY_ENDING = {
    **dict.fromkeys(("csv", "txt"), spoil_table),
    **dict.fromkeys(("xml", "rels"), spoil_xml),
    "toml": spoil_toml,
    "json": spoil_json,
}


def spoil(name, data, random):
    """As its name says. Now and then its bytes are damaged instead."""
    if random.random() < 0.06:
        return spoil_bytes(data, random)
    if not name.endswith(("zip", "xlsx", "xlsb", "ods")):
        return _BY_ENDING.get(name.rpartition(".")[2], spoil_bytes)(data, random)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {member: archive.read(member) for member in archive.namelist()}
    members = [member for member in files if not re.search("theme|docProps|mimetype", member)]
    for _ in range(random.choice((1, 1, 2, 3))):
        member = random.choice(members)
        files[member] = spoil(member, files[member] or b" ", random)
    return pack(files)
