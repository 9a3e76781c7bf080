import contextlib
import io
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from unittest import mock

import ase
import numpy as np
from ase.build import bulk
from ase.calculators.emt import EMT

import optatc

MISHIN = "Cu_mishin1.eam.alloy"


class Springs:
    """Has an energy and forces, and nothing else: a smooth pair potential of nearest neighbours in fcc."""

    depth, spacing, cutoff = 0.5, 2.55, 3.2

    def pairs(self, atoms):
        from ase.neighborlist import neighbor_list

        first, distance, bond = neighbor_list("idD", atoms, self.cutoff)
        x = (distance - self.spacing) / (self.cutoff - self.spacing)
        energy = -self.depth * (1 - x) ** 4 * (1 + 4 * x)
        slope = 20 * self.depth * x * (1 - x) ** 3 / (self.cutoff - self.spacing)
        return first, energy, (slope / distance)[:, None] * bond

    def get_potential_energy(self, atoms):
        return self.pairs(atoms)[1].sum() / 2

    def get_forces(self, atoms):
        first, _, pull = self.pairs(atoms)
        forces = np.zeros((len(atoms), 3))
        np.add.at(forces, first, pull)
        return forces


class Bulk(unittest.TestCase):
    def test_a_live_calculator_with_energy_and_forces_alone(self):
        crystal = optatc.bulk(calculator=Springs(), element="Cu")
        stiffness = 20 * Springs.depth / (Springs.cutoff - Springs.spacing) ** 2
        a = Springs.spacing * 2**0.5
        self.assertAlmostEqual(crystal["a"], a, 6)
        self.assertAlmostEqual(crystal["energy_per_atom"], -6 * Springs.depth, 8)
        self.assertAlmostEqual(crystal["elastic_constants"]["c44"] / (stiffness / a / ase.units.GPa), 1, 3)

    def test_the_crystal_as_atoms(self):
        crystal = optatc.bulk(calculator=EMT(), crystal=bulk("Ni", cubic=True))
        atoms = bulk("Ni", a=crystal["a"])
        atoms.calc = EMT()
        self.assertAlmostEqual(atoms.get_potential_energy(), crystal["energy_per_atom"], 8)
        self.assertLess(abs(atoms.get_stress()).max(), 1e-7)


class Defects(unittest.TestCase):
    def test_a_potential_file(self):
        lines = []
        result = optatc.defect("vacancy", potential=MISHIN, tolerance=1e-3, progress=lines.append)
        self.assertAlmostEqual(result.formation_energy, 1.2723, delta=1e-3)
        self.assertLessEqual(result.energy_error_estimate, 1e-3)
        self.assertIsInstance(result.atoms, ase.Atoms)
        self.assertEqual(set(result.atoms.symbols), {"Cu"})
        self.assertGreater(np.linalg.norm(result.atoms.positions, axis=1).min(), 2)
        self.assertEqual(result.crystal["lattice"], "fcc")
        self.assertIn("step", lines[0])

    def test_the_example_with_energy_and_forces_alone(self):
        # Unstressed bonds do not relax: the vacancy loses twelve, and its atom regains six in the crystal.
        result = optatc.defect("vacancy", calculator=Springs(), crystal=bulk("Cu"), tolerance=1e-4)
        self.assertAlmostEqual(result.formation_energy, 6 * Springs.depth, delta=1e-4)
        self.assertGreater(result.atom_evaluations, 0)

    def test_single_precision_needs_no_tolerance(self):
        class Single(Springs):
            def get_potential_energy(self, atoms):
                return np.float32(super().get_potential_energy(atoms))

            def get_forces(self, atoms):
                return super().get_forces(atoms).astype(np.float32)

        result = optatc.defect("vacancy", calculator=Single(), crystal=bulk("Cu"))
        self.assertEqual((result.tolerance_met, len(result.runs)), (True, 1))
        self.assertAlmostEqual(result.formation_energy, 6 * Springs.depth, delta=result.energy_error_estimate)

    def test_the_example_with_emt(self):
        from ase.optimize import LBFGS

        result = optatc.defect("vacancy", calculator=EMT(), crystal=bulk("Cu"), tolerance=1e-4)
        self.assertLessEqual(result.energy_error_estimate, 1e-4)
        self.assertIsInstance(result.atoms, ase.Atoms)
        cell = bulk("Cu", a=result.crystal["a"], cubic=True).repeat(4)
        del cell[0]
        cell.calc = EMT()
        LBFGS(cell, logfile=None).run(fmax=1e-3)
        in_cell = cell.get_potential_energy() - len(cell) * result.crystal["energy_per_atom"]
        # A cell of 256 sites is itself off by about 1e-3 eV.
        self.assertAlmostEqual(result.formation_energy, in_cell, delta=3e-3)

    def test_vectors_paths_and_keys(self):
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "a b @'$x"
            at = np.array([[0, 0, 0], [-0.5, 0.5, 0]])
            result = optatc.defect(
                "vacancy", potential=MISHIN, at=at, r_core=6, set={"title": 'é "x"'}, out=out
            )
            self.assertTrue((out / "report.html").exists())
        self.assertEqual(result.title, 'é "x"')
        self.assertLess(result.interaction_energy, 0)
        self.assertGreater(np.linalg.norm(result.atoms.positions - at[1] * 3.615, axis=1).min(), 2)

    def test_an_experiment_as_a_dictionary(self):
        tables = {
            "potential": {"file": MISHIN},
            "defect": [{"kind": "vacancy"}],
            "method": {"tolerance": 1e-3},
        }
        shown = io.StringIO()
        with contextlib.redirect_stderr(shown):
            result = optatc.run(tables, progress=True)
        self.assertAlmostEqual(result.formation_energy, 1.2723, delta=1e-3)
        self.assertIn("step", shown.getvalue())

    def test_a_barrier(self):
        result = optatc.barrier("vacancy", to=[0.5, 0.5, 0], potential=MISHIN, tolerance=1e-2)
        # Mishin et al. (2001) give 0.689 eV.
        self.assertAlmostEqual(result.barrier.energy, 0.689, delta=1e-2)
        self.assertEqual(len(result.images), len(result.barrier.path))
        self.assertAlmostEqual(result.barrier.steps[0]["energy"], result.barrier.energy)
        shown = result._repr_html_()
        self.assertRegex(shown, r'(?s)<strong>0\.6\d+ ± .*<img alt="path"')
        self.assertNotIn("<script", shown)
        self.assertTrue(result.figures["path"]._repr_svg_().startswith("<svg"))
        self.assertIn("3Dmol", result.report._repr_html_())

    def test_a_crack(self):
        result = optatc.crack(potential="lj", lattice="triangular", plane=[0, 1], r_core=7)
        self.assertEqual(result.crack.event, "cleavage")
        self.assertAlmostEqual(result.crack.k_plus / result.crack.griffith, 1, delta=0.01)
        self.assertEqual(len(result.images), len(result.crack.steps))

    def test_diffusion(self):
        result = optatc.diffusion(
            "self", potential="lj", lattice="triangular", temperature=[0.1, 0.15], jobs=1
        )
        self.assertAlmostEqual(result.correlation_factor, 0.56006, delta=1e-4)

    def test_a_list_of_defects(self):
        options = {"potential": "CuNi.eam.alloy", "element": "Cu", "solute": "Ni", "cells": 3}
        at = ["0,0,0", ["1/2", "1/2", 0]]
        result = optatc.defect(["vacancy", "substitution"], at=at, **options)
        self.assertEqual([atom["at"] for atom in result.edits["added"]], [[0.5, 0.5, 0]])
        self.assertEqual(list(result.atoms.symbols).count("Ni"), 1)

    def test_a_survey(self):
        options = {"compare": {"DFT": {"vacancy": 1.07}}, "digits": 3, "rows": ["a", "vacancy*"]}
        table = optatc.survey(potential="gupta", element="Cu", tolerance=1e-2, **options)
        self.assertIn("1.07", table.latex)
        self.assertRegex(table._repr_html_(), '(?s)<img alt="vacancy-migration".*<table.*DFT')
        alone = optatc.defect("vacancy", potential="gupta", element="Cu", tolerance=1e-3)
        self.assertAlmostEqual(table["vacancy"].value, alone.formation_energy, delta=1e-2)

    def test_a_survey_of_a_file_beside_a_live_calculator(self):
        table = optatc.survey(
            potential=MISHIN, calculator=EMT(), crystal=bulk("Cu"), tolerance=1e-2, rows="vacancy"
        )
        native, live = table.rows
        self.assertEqual(table[MISHIN, "vacancy"], native)
        self.assertAlmostEqual(native.value, 1.2722455, delta=native.error_estimate + 1e-5)
        alone = optatc.defect("vacancy", calculator=EMT(), crystal=bulk("Cu"), tolerance=1e-2)
        self.assertAlmostEqual(live.value, alone.formation_energy, delta=live.error_estimate)


class OtherCommands(unittest.TestCase):
    def test_forces(self):
        atoms = bulk("Cu", cubic=True).repeat(2)
        atoms.rattle(0.05, seed=1)
        result = optatc.forces(atoms, calculator=EMT())
        atoms.calc = EMT()
        self.assertAlmostEqual(result.energy, atoms.get_potential_energy(), 6)
        np.testing.assert_allclose(result.forces, atoms.get_forces(), atol=1e-6)
        self.assertEqual(result._repr_html_().count("<tr>"), 3 + len(atoms))

    def test_a_check_that_fails_raises_nothing(self):
        class Wrong(Springs):
            def get_forces(self, atoms):
                return 1.1 * super().get_forces(atoms)

        result = optatc.check(calculator=Wrong(), element="Cu", runs=1)
        self.assertFalse(result)
        self.assertRegex(repr(result), "failed=.*(force|gradient)")

    def test_a_sweep_and_its_status(self):
        tables = {
            "potential": {"file": MISHIN},
            "defect": [{"kind": "vacancy"}],
            "sweep": {"method.cells": [3, 4]},
        }
        with tempfile.TemporaryDirectory() as folder:
            result = optatc.sweep(tables, out=folder, jobs=1)
            status = optatc.sweep(out=folder, status=True)
        self.assertEqual([row["method.cells"] for row in result.rows], [3, 4])
        self.assertAlmostEqual(result.points[1].formation_energy, 1.2722455, delta=1e-3)
        self.assertIn("<img", result._repr_html_())
        self.assertEqual((status.rows, status.report), (result.rows, None))
        self.assertIn("<td>done</td>", status._repr_html_())

    def test_a_binding_map(self):
        result = optatc.binding_map(
            "vacancy", near="surface", plane=111, within=2, potential=MISHIN, tolerance=0.05, jobs=1
        )
        # An atom in the surface has nine neighbours to lose, not twelve.
        self.assertGreater(result.rows[0]["binding_energy"], 0.1)
        self.assertIn("<img", result._repr_html_())

    def test_lists_become_flags(self):
        options = {
            "direction": ["110", "1-10"],
            "at": ["1/2", "0", 0],
            "sbatch": ["--qos=a", "--x=1,2"],
            "r_core": [8, 12],
        }
        spelt = (
            "--direction=110 --direction=1-10 --at=1/2,0,0 --sbatch=--qos=a --sbatch=--x=1,2 --r-core=8,12"
        )
        self.assertEqual(optatc._arguments.flags(options), spelt.split())


class Failures(unittest.TestCase):
    def test_bad_input(self):
        with self.assertRaisesRegex(optatc.InputError, 'Did you mean "vacancy"'):
            optatc.defect("vacncy", potential=MISHIN)
        with self.assertRaisesRegex(optatc.InputError, "--tolerence"):
            optatc.defect("vacancy", potential=MISHIN, tolerence=1)
        with self.assertRaisesRegex(optatc.InputError, "either"):
            optatc.defect("vacancy")
        with self.assertRaisesRegex(optatc.InputError, r"EMT\(\)"):
            optatc.defect("vacancy", calculator=EMT)
        with self.assertRaisesRegex(optatc.InputError, "optatc.run"):
            optatc.defect([{"kind": "vacancy"}], potential=MISHIN)
        with self.assertRaisesRegex(optatc.InputError, "burgers takes one value"):
            optatc.defect("loop", potential=MISHIN, burgers=[[1, 1, 0], [1, 0, 0]])
        with self.assertRaisesRegex(optatc.InputError, "Give out="):
            optatc.survey(potential=MISHIN, executor="slurm", dry_run=True)

    def test_no_convergence(self):
        with self.assertRaises(optatc.ConvergenceError):
            optatc.defect("dumbbell", potential=MISHIN, r_core=6, set={"solver.max_iterations": 1})

    def test_no_command(self):
        with (
            mock.patch.dict(os.environ, OPTATC="/nowhere/optatc"),
            self.assertRaises(optatc.CommandNotFoundError),
        ):
            optatc.defect("vacancy", potential=MISHIN)

    def test_a_calculator_that_raises(self):
        class Broken(Springs):
            def get_forces(self, atoms):
                raise MemoryError("out of GPU memory")

        with self.assertRaisesRegex(optatc.EngineError, "out of GPU memory") as caught:
            optatc.bulk(calculator=Broken(), element="Cu")
        self.assertIsInstance(caught.exception.__cause__, MemoryError)

    def test_ctrl_c_leaves_nothing(self):
        script = (
            "import optatc, time\n"
            "class Slow:\n"
            "    def get_forces(self, atoms): print('asked', flush=True); time.sleep(100)\n"
            "optatc.defect('vacancy', calculator=Slow(), element='Cu')"
        )
        with tempfile.TemporaryDirectory() as folder:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            environment = {**os.environ, "TMPDIR": folder}
            code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n" + script
            with subprocess.Popen(
                [sys.executable, "-c", code], env=environment, text=True, **pipes
            ) as caller:
                self.assertEqual(caller.stdout.readline(), "asked\n")
                caller.send_signal(signal.SIGINT)
                self.assertIn("KeyboardInterrupt", caller.communicate(timeout=60)[1])
            for _ in range(200):
                left = subprocess.run(
                    ["/bin/ps", "-eww", "-o", "args"], capture_output=True, text=True
                ).stdout
                if folder not in left and not os.listdir(folder):
                    return
                time.sleep(0.1)
            self.fail(f"Left behind: {os.listdir(folder)}")


class Tables(unittest.TestCase):
    def test_rows_by_name_and_potential(self):
        rows = [
            {"potential": "A", "name": "vacancy", "value": 1.0, "unit": "eV", "later_key": 1},
            {"potential": "B", "name": "vacancy", "error": "It failed."},
            {"potential": "B", "name": "a", "value": 3.6},
        ]
        table = optatc.Survey({"survey": rows})
        self.assertEqual((table["A", "vacancy"].value, table["a"].value, len(table)), (1.0, 3.6, 3))
        self.assertIsNone(table["B", "vacancy"].value)
        with self.assertRaisesRegex(KeyError, "Several"):
            table["vacancy"]
