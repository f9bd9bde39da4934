"""What the stages have to say, gathered so that every mistake is listed at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sheets import limits
from sheets.reading.outcome import NO_CONTEXT, Choices, Context, Mistake, Note, Preview, Question
from shop.text import listing, printable, shortened

Place = tuple[str, str]
"""A sheet's name and a cell's address; either may be empty."""

NOWHERE: Place = ("", "")


class Unreadable(ValueError):
    """A cell or a file cannot be read. The caller knows where it stands."""

    def __init__(self, text: str, cure: str, place: Place = NOWHERE) -> None:
        super().__init__(f"{text} {cure}")
        self.text, self.cure, self.place = text, cure, place

    def within(self, sheet: str) -> "Unreadable":
        """The same, on this sheet or file if one is named."""
        return Unreadable(self.text, self.cure, (sheet or self.place[0], self.place[1]))


@dataclass
class Findings:
    """What one reading has to tell the planner, and the choices that they have made."""

    choices: Choices
    context: Context = NO_CONTEXT
    preview: Preview = field(default_factory=Preview)
    mistakes: dict[Mistake, None] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    notes: dict[str, Note] = field(default_factory=dict)
    uncertain: set[str] = field(default_factory=set)  # the labels of sheets whose layout must be asked about
    at_job: str | None = None  # whose row is being read

    @property
    def stopped(self) -> bool:
        """Whether a mistake or a question keeps the file from being planned."""
        return bool(self.mistakes or self.questions)

    def mistake(self, text: str, cure: str, place: Place = NOWHERE, cause: str = "") -> None:
        jobs = () if self.at_job is None else (self.at_job,)
        self.mistakes[Mistake(text, *place, cure=cure, cause=cause, jobs=jobs)] = None

    def note(
        self,
        text: str,
        place: Place = NOWHERE,
        *,
        doubtful: bool = False,
        topic: str = "",
        leading: bool = False,
    ) -> None:
        """Only the first note on a topic is kept, so that a column's habit is mentioned once."""
        if len(self.notes) < limits.LISTED_NOTES:
            self.notes.setdefault(topic or f"{text}{place}", Note(text, *place, doubtful, leading))
        else:
            self.notes[""] = Note("More assumptions were made than can be listed.", doubtful=True)

    def ask(self, question: Question) -> None:
        if all(
            (asked.choice, asked.column) != (question.choice, question.column) for asked in self.questions
        ):
            self.questions.append(question)

    def confirm(self, question: Question, assumption: str) -> None:
        """Asks where that is possible. The command goes on, and says first what it assumes."""
        if self.context.can_ask:
            self.ask(question)
        else:
            note = Note(f"{assumption} {question.cure}", question.sheet, question.cell, True, leading=True)
            self.notes.setdefault(f"{question.choice} {question.column}", note)


def quoted(text: str) -> str:
    """A planner's text inside a message: short, on one line, and unable to steer a terminal."""
    text = " ".join(text.splitlines()) if "\n" in text else text
    return f'"{printable(shortened(text, 60))}"'


def listed(items: Iterable[object], most: int = 9) -> str:
    """A longer `listing`: the planner needs the rows and columns to find them in the file."""
    return listing(items, most)
