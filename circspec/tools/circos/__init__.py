"""Translates a Circos configuration to a spec that draws the same figure from the same data files.

`translation.py` shows the steps. Each part below imports only those above it.

remarks.py           collects what cannot be translated
perl/                translates Perl expressions
config/              reads the configuration
genome/              finds the chromosomes, and which parts of them are shown
context.py           holds all of the above for one import
outlines.py          reads the outline of a shape
rules/               evaluates <rules>
ideograms/, layers/  make the spec's keys
trial.py             builds the spec, and removes what the data does not allow
author_comments.py   moves the configuration's comments to the spec
"""

from circspec.tools.circos.translation import Translation, translate

__all__ = ["Translation", "translate"]
