"""The sentences in which an import tells what it read, guessed and dropped."""

from collections.abc import Collection

from turnout.formats.problems import listed


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Notes(list[str]):
    def about(self, items: Collection[str], noun: str, sentence: str) -> None:
        """One sentence for all the items, if there are any. Their count goes in place of `{}`."""
        if items:
            start = sentence.replace("{}", counted(len(items), noun), 1)
            self.append(f"{start}: {listed(items, most=3).rstrip('.')}.")
