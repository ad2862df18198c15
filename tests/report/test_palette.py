import numpy as np
import pytest

from gascvx.report.palette import DARK, LIGHT, RAMP


def luminance(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def contrast(one, other):
    low, high = sorted([luminance(one), luminance(other)])
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_text_stands_out_from_every_ground(theme):
    for text in ("ink", "muted", "blue", "amber", "green", "red"):
        for ground in ("page", "card", "ground", "wash"):
            assert contrast(theme[text], theme[ground]) >= 4.5, (text, ground)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_the_ramp_can_be_read_by_lightness_alone(theme):
    steps = np.array([contrast(theme[f"ramp-{k}"], theme["ground"]) for k in range(len(RAMP))])
    assert (steps[1:] / steps[:-1] > 1.2).all()
