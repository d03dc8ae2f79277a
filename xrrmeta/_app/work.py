"""All that the user has chosen on the page. With the files, it is the page's whole state."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

# The setting that lays out the forest plot. Its boxes are named as in `forest.title`.
FOREST = "forest"


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class StudyEdit(_Model):
    label: str
    included: bool = True
    # By position among the four counts as they were read, and as the user typed them.
    counts: dict[int, str] = Field(default_factory=dict)


class OutcomeEdits(_Model):
    """The edits to one outcome, which apply to its overall analysis and to its subgroups."""

    file: str  # Empty for a safety record, which is made of many files.
    title: str
    included: bool = True
    swapped: bool = False
    # Of the arms that were read as treated and as control. Empty keeps the name.
    names: tuple[str, str] = ("", "")
    # By the row's key.
    studies: dict[str, StudyEdit] = Field(default_factory=dict)

    @property
    def changes_nothing(self) -> bool:
        return self == OutcomeEdits(file=self.file, title=self.title)


class RefusedValue(_Model):
    """A value that stays in its box, and blocks Analyse, until it is mended."""

    file: str  # Empty for a setting of the whole analysis.
    name: str
    typed: Any
    reason: str

    @property
    def is_of_forest(self) -> bool:
        return self.name.startswith(f"{FOREST}.")


class Draft(_Model):
    """A sheet's roles or sides as far as they are chosen. They are not yet in force."""

    roles: dict[int, str] = Field(default_factory=dict)
    sides: dict[str, str] = Field(default_factory=dict)
    # What is still missing. If nothing is, the user can confirm the draft despite its cautions.
    lacking: str = ""
    cautions: list[str] = Field(default_factory=list)
    # The sheet's settings once it is confirmed.
    choices: dict[str, Any] = Field(default_factory=dict)


class Work(_Model):
    settings: dict[str, Any] = Field(default_factory=dict)
    # By the outcome's key.
    edits: dict[str, OutcomeEdits] = Field(default_factory=dict)
    # The sheets and files that are not read, and that the user needs to hear no more of.
    set_aside: list[str] = Field(default_factory=list)
    refused: list[RefusedValue] = Field(default_factory=list)
    # By the sheet's place.
    drafts: dict[str, Draft] = Field(default_factory=dict)

    def gives_same_results(self, other: "Work") -> bool:
        return self._behind_the_numbers() == other._behind_the_numbers()

    def _behind_the_numbers(self) -> tuple[object, ...]:
        settings = {name: value for name, value in self.settings.items() if name != FOREST}
        refused = [value for value in self.refused if not value.is_of_forest]
        return settings, refused, self.edits, self.drafts
