"""What release 0.2.0, the first with this package, promised. Never edit a line to make a test pass."""

import dataclasses
import inspect
import unittest

import optatc

SOURCES = ["potential", "calculator", "crystal"]
FUNCTIONS = {
    "defect": (["*kinds"], [*SOURCES, "progress"]),
    "barrier": (["*kinds"], [*SOURCES, "progress"]),
    "bulk": ([], SOURCES),
    "survey": ([], [*SOURCES, "progress"]),
    "run": (["experiment"], ["calculator", "crystal", "progress"]),
}
FIELDS = {
    "Barrier": ["energy", "error_estimate", "reverse", "dipole_tensor", "path"],
    "Result": ["data", "atoms"],
    "Survey": ["data"],
    "SurveyRow": ["potential", "name", "value", "error_estimate", "unit", "stable", "error"],
}
BASES = {
    "OptatcError": [Exception],
    "CommandNotFoundError": [optatc.OptatcError],
    "ConvergenceError": [optatc.OptatcError],
    "InputError": [optatc.OptatcError, ValueError],
    "EngineError": [optatc.InputError],
    "OptatcWarning": [UserWarning],
}


class Release(unittest.TestCase):
    def test_the_exports_stay(self):
        self.assertEqual({*FUNCTIONS, *FIELDS, *BASES} - set(optatc.__all__), set())

    def test_the_functions_take_what_they_took(self):
        for name, (positional, keywords) in FUNCTIONS.items():
            signature = inspect.signature(getattr(optatc, name))
            values = [None] * len(positional)
            signature.bind(*values)
            signature.bind(*values, any_flag=None)
            for keyword in keywords:
                self.assertIsNone(signature.parameters[keyword].default, f"{name}({keyword})")
        inspect.signature(optatc.run).bind(experiment=None)
        for function in (optatc.defect, optatc.barrier):
            inspect.signature(function).bind("vacancy", "vacancy")

    def test_the_fields_keep_their_order(self):
        for name, promised in FIELDS.items():
            present = [field.name for field in dataclasses.fields(getattr(optatc, name))]
            self.assertEqual(present[: len(promised)], promised)

    def test_the_errors_are_caught_as_before(self):
        for name, bases in BASES.items():
            for base in bases:
                self.assertTrue(issubclass(getattr(optatc, name), base), f"{name} is no {base.__name__}")
        self.assertIsNone(optatc.ConvergenceError("message", result=None).result)

    def test_a_document_is_read_as_before(self):
        last = {"formation_energy": 1.0, "energy_error_estimate": 0.1, "dof": 7}
        result = optatc.Result({"title": "A", "runs": [{}, last], "barrier": {"energy": 0.5}}, None)
        self.assertEqual((result.formation_energy, result.energy_error_estimate), (1.0, 0.1))
        self.assertEqual((result.excess_energy, result.dof, result.title), (None, 7, "A"))
        self.assertEqual(result.barrier, optatc.Barrier(0.5))
        table = optatc.Survey({"survey": [{"potential": "gupta", "name": "a", "value": 3.6}]})
        row = optatc.SurveyRow("gupta", "a", 3.6)
        self.assertEqual((table.rows, list(table), len(table)), ([row], [row], 1))
        self.assertEqual((table["a"], table["gupta", "a"]), (row, row))
