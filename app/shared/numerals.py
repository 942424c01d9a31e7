"""Numbers as people read them."""


def figure(value: float) -> str:
    """With separators and a true minus sign; a decimal only where it is small and has one."""
    text = f"{value:,.1f}".removesuffix(".0") if abs(value) < 100 else f"{value:,.0f}"
    return "0" if text == "-0" else text.replace("-", "−")


def signed(value: float) -> str:
    text = figure(round(value, 1))
    return f"+{text}" if value > 0 and text != "0" else text


def size_of(size: int) -> str:
    """From bytes, in the one unit that suits it."""
    unit, length = ("GB", 1e9) if size >= 1e9 else ("MB", 1e6) if size >= 1e6 else ("kB", 1e3)
    return f"{figure(size / length)} {unit}"


def span(seconds: int) -> str:
    """In the one unit that suits it."""
    for unit, length in ("days", 24 * 3600), ("h", 3600), ("min", 60):
        if seconds >= 2 * length:
            return f"{seconds // length:,} {unit}"
    return f"{seconds} s"
