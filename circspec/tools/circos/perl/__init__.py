"""Translates the part of Perl that configurations use.

The Perl is never run. Constant parts are computed, and the rest becomes an expression in the spec's language.
"""

from circspec.tools.circos.perl.evaluator import Evaluator
from circspec.tools.circos.perl.operations import Code, Value, as_number, as_text
from circspec.tools.circos.perl.syntax import MAX_CHARACTERS

__all__ = ["MAX_CHARACTERS", "Code", "Evaluator", "Value", "as_number", "as_text"]
