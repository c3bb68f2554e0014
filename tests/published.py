"""Values for the robots of Rosa and Lynch's paper.

They are its figures' gaits and its singular times, recomputed to more digits with an independent
model. Gaits are mirrored where needed to walk toward +x.
"""

from typing import NamedTuple

COMPASS_ROOTS = [0.62415863, 0.68465022]
SINGULAR_STEP_TIMES = {
    "compass": COMPASS_ROOTS,
    "compass-actuated": COMPASS_ROOTS,
    "compass-torso": [0.66179812, 0.66872802],
    "curved-feet": [0.49945556, 0.59390705],
    "gibbot": [0.56102114, 0.62803089],
    "kneed": [0.73204295, 0.73745538, 0.74120926, 0.81524812, 0.81703291, 0.82372794],
    "human": [
        0.17628579, 0.27947765, 0.28046754, 0.34966973, 0.34967068, 0.52885737, 0.54505160,
        0.54547115, 0.60058767, 0.60404172, 0.69933716, 0.69933785, 0.71992404, 0.73622729,
        0.83843294, 0.88142895, 0.90368304,
    ],
    "rabbit": [0.29204614],
    "five-link-3d": [0.17273928, 0.43465637],
}  # fmt: skip
HANGING_ROOTS = [1.748751, 1.821214]
ATLAS_ROOT, ATLAS_LEVEL_ROOT = 0.389593, 0.396406
KNEE_STRIKE_TIME = 0.31799446


class Published(NamedTuple):
    robot: str
    name: str
    figures: tuple[float, float, float]  # step time, slope in degrees, step length
    request: dict  # the arguments of `find` that ask for it

    def nearest(self, gaits):
        return min(gaits, key=self.distance)

    def distance(self, gait):
        ours = (gait.step_time, gait.slope_deg, gait.step_length)
        return max(abs(a - b) for a, b in zip(ours, self.figures, strict=True))


def _on_its_slope(robot, name, figures, **more):
    return Published(robot, name, figures, {"slope_deg": figures[1], **more})


GAITS = [
    _on_its_slope("compass", "3°, long period", (0.73434639, 3.0, 0.53544542)),
    _on_its_slope("compass", "3°, short period", (0.58191100, 3.0, 0.50842897)),
    _on_its_slope("compass", "Figure 5(b)", (1.42665204, 48.55774688, 1.35783079)),
    _on_its_slope("compass", "Figure 5(c)", (0.90205948, 16.02659596, 0.93647425)),
    _on_its_slope("compass", "Figure 5(e)", (0.38605161, 31.36508756, 0.93785609)),
    _on_its_slope("compass", "Figure 5(f)", (0.33819142, 83.0799987, 1.13350485)),
    Published(
        "compass",
        "Figure 5(g)",
        (0.8893383, 26.06414186, 1.77307248),
        {"step_length": 1.77307248, "count": 320},
    ),
    _on_its_slope(
        "compass-actuated", "level", (0.79232002, 0.0, 0.29796864), step_length=0.2979686396
    ),
    _on_its_slope(
        "compass-actuated", "Figure 7(a)", (0.87946947, 0.0, 0.39819062), step_length=0.39819062
    ),
    _on_its_slope("compass-torso", "Figure 6(b)", (0.58525697, 2.89457426, 0.49042826)),
    _on_its_slope("curved-feet", "no foot offset", (0.46977391, 8.21615703, 0.67832405)),
    _on_its_slope(
        "curved-feet",
        "Figure 6(a)",
        (0.46977391, 8.06132657, 0.67323924),
        target={"foot_offset": 0.001},
    ),
    _on_its_slope("kneed", "Figure 6(c)", (0.69326034, 3.28087559, 0.55104193), count=60),
    _on_its_slope("human", "Figure 6(d)", (0.21339536, 44.43427042, 0.21503559)),
    _on_its_slope("gibbot", "walking 1", (0.51345358, 2.90436587, 0.34849714)),
    _on_its_slope("gibbot", "walking 2", (0.58144369, 33.42974219, 0.96543646)),
    _on_its_slope("gibbot", "brachiating 1", (0.86458057, 0.59422512, 1.1007263)),
    _on_its_slope("gibbot", "brachiating 2", (1.10967, 24.20507217, 0.88096625)),
    Published("rabbit", "Figure 1", (0.27167832, 0.0, 0.21560499), {}),
]
