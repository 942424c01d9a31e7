"""Units: a network's rotations, and the chart and the depot's sheet of a plan's."""
