import pytest
import yaml

from tests.support import ROOT
from xrrmeta import InputError
from xrrmeta._settings.base import Settings
from xrrmeta._settings.documents import documents
from xrrmeta._settings.workflow import WorkflowSettings


@pytest.mark.parametrize("path", ["docs/settings.md", "workflow/schemas/config.schema.yaml"])
def test_generated_files_are_current(path):
    assert (ROOT / path).read_text(encoding="utf-8") == documents()[path], "run `make generated`"


def test_the_shipped_config_has_every_key_at_its_default():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    assert config.keys() == WorkflowSettings.model_fields.keys()
    assert WorkflowSettings.parse(config).model_dump() == WorkflowSettings().model_dump()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"replicate": 5}, "Unknown setting 'replicate'. Did you mean 'replicates'?"),
        ({"confidence_level": 95}, "'confidence_level' is 95: should be less than 1"),
        ({"step": float("nan")}, "'step' is nan"),
        ({"nu_points": 1}, "'nu_points' is 1"),
        ({"replicates": True}, "'replicates' is True: should be a number"),
        ({"replicates": 2.5}, "'replicates' is 2.5"),
        ({"search": "fast"}, "'search' is 'fast': should be 'adaptive', 'grid' or 'paper'"),
        ({"chunk_size": 0}, "'chunk_size' is 0"),
        ({"input": []}, "'input' is"),
        ({"simulation": {"dataset": 1}}, "Unknown setting 'simulation.dataset'"),
        ({"simulation": {"heterogeneity": ["huge"]}}, "'huge' is not one of the scenarios"),
        ({"simulation": {"scenarios": {"x": {"no_effect": [2, 3], "effect": [2, 3]}}}}, "equal"),
    ],
)
def test_a_bad_setting_is_named(values, message):
    with pytest.raises(InputError) as refusal:
        WorkflowSettings.parse(values)
    assert message in str(refusal.value)


def test_no_group_of_settings_hides_anothers_validator():
    """Pydantic knows a validator by its name, and keeps only one of two namesakes."""
    names = [
        name
        for group in WorkflowSettings.__mro__
        if issubclass(group, Settings)
        for name in vars(group)
        if name in WorkflowSettings.__pydantic_decorators__.field_validators
        or name in WorkflowSettings.__pydantic_decorators__.model_validators
    ]
    assert len(set(names)) == len(names) > 5
    assert WorkflowSettings.parse({"comparators": "MH,DL"}).comparators == ["MH", "DL"]
