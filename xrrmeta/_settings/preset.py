"""The setting that chooses the other settings' defaults."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import (
    Field,
    SerializationInfo,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from xrrmeta._methods.presets import PAPERS_PRESET, PRESETS, SET_BY_PRESET, Preset
from xrrmeta._settings.base import Settings

if TYPE_CHECKING:
    PresetName = str
else:
    PresetName = Literal[tuple(PRESETS)]


class PresetSettings(Settings):
    preset: PresetName = Field(
        PAPERS_PRESET.name,
        description="Which defaults apply. paper: the published method. review: model=normal, "
        "tau_prior=typical, subgroups=true, guess_arms=false, and as comparators Exact-CE and the "
        "review's own result, or else MH-RR. A setting that is given outranks it.",
    )

    @model_validator(mode="before")
    @classmethod
    def _take_the_presets_defaults(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        # An unknown preset is refused by its own field.
        preset = PRESETS.get(str(values.get("preset")), PAPERS_PRESET)
        defaults = {name: it for name, it in preset.defaults.items() if name in cls.model_fields}
        if values.get("max_tau") is not None:
            defaults.pop("tau_prior", None)
        return defaults | {
            name: it for name, it in values.items() if it is not None or name not in SET_BY_PRESET
        }

    @model_serializer(mode="wrap")
    def _keep_what_outranks_the_preset(
        self, dump: SerializerFunctionWrapHandler, info: SerializationInfo
    ) -> Any:
        """Under a preset, a released default is a choice, and must survive `exclude_defaults`."""
        values = dump(self)
        if info.exclude_defaults:
            for name in self.declared_preset.defaults.keys() & type(self).model_fields.keys():
                values[name] = getattr(self, name)
        return values

    @property
    def declared_preset(self) -> Preset:
        return PRESETS[self.preset]
