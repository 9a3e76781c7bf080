const degrees = (cosine: number) => (Math.acos(cosine) * 180) / Math.PI;

/** One tilted cell with a nickel and an aluminium atom, in each format and spelling. */
export const SAMPLES = {
  xyz: '2\nLattice="4.0 0.0 0.0 1.0 4.0 0.0 -0.5 0.5 5.0" Properties=species:S:1:pos:R:3\nNi 0.0 0.0 0.0\nAl 2.25 2.25 2.5\n',
  poscar:
    "NiAl\n2.0\n2.0 0.0 0.0\n0.5 2.0 0.0\n-0.25 0.25 2.5\nNi Al\n1 1\nDirect\n0.0 0.0 0.0\n0.5 0.5 0.5\n",
  contcar:
    "\n-80.0\n2.0 0.0 0.0\n0.5 2.0 0.0\n-0.25 0.25 2.5 ! c\nNi_pv/1a2b Al\n1 1\nSelective dynamics\nCartesian\n0 0 0 T T F\n1.125 1.125 1.25 T T T\n\n0.1 0 0\n0 0 0\n",
  vasp4: "Ni Al\n4 2 1\n1 0 0\n0.25 2 0\n-0.125 0.25 5\n1 1\ndirect\n0 0 0 Ni\n.5 .5 .5 Al\n",
  data: "A title\n\n2 atoms\n2 atom types\n\n0.0 4.0 xlo xhi\n0.0 4.0 ylo yhi\n0.0 5.0 zlo zhi\n1.0 -0.5 0.5 xy xz yz\n\nMasses\n\n1 58.71\n2 26.98\n\nAtoms\n\n2 2 -1.75 2.25 2.5 1 0 0\n1 1 0.0 0.0 0.0 0 0 0\n\nVelocities\n\n1 0 0 0\n2 0 0 0\n",
  ovito:
    "# LAMMPS data file written by OVITO\n2 atoms\n2 atom types\n0 4 xlo xhi\n0 4 ylo yhi\n0 5 zlo zhi\n1 -0.5 0.5 xy xz yz\n\nMasses\n\n1 1.0  # Ni\n2 1.0  # Al\n\nAtoms  # full\n\n1 7 1 0.0 0 0 0\n2 7 2 0.0 2.25 2.25 2.5\n",
  labelled:
    "title\n2 atoms\n2 atom types\n4 0 0 avec\n1 4 0 bvec\n-0.5 0.5 5 cvec\n0 0 0 abc origin\n\nAtom Type Labels\n\n1 Ni\n2 light\n\nMasses\n\nNi 1\nlight 26.9815\n\nAtoms\n\n1 Ni 0.0 0 0 0\n2 light 0.0 2.25 2.25 2.5\n",
  dump: "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS xy xz yz pp pp pp\n-0.5 5.0 1.0\n0.0 4.5 -0.5\n0.0 5.0 0.5\nITEM: ATOMS id type element xs ys zs\n2 2 Al 0.5 0.5 0.5\n1 1 Ni 0.0 0.0 0.0\n",
  general:
    "ITEM: UNITS\nnano\nITEM: TIME\n0\nITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS abc origin pp pp pp\n0.4 0 0 -1\n0.1 0.4 0 -1\n-0.05 0.05 0.5 -1\nITEM: ATOMS typelabel xu yu zu ix\nNi 0 0 0 3\nAl 0.225 0.225 0.25 3\n",
  cif: `data_NiAl\n_cell_length_a 4.0(1)\n_cell_length_b ${Math.hypot(1, 4)}\n_cell_length_c ${Math.hypot(0.5, 0.5, 5)}
_cell_angle_alpha ${degrees(1.5 / Math.sqrt(17 * 25.5))}\n_cell_angle_beta ${degrees(-0.5 / Math.sqrt(25.5))}
_cell_angle_gamma ${degrees(1 / Math.sqrt(17))}\n_symmetry_space_group_name_H-M 'P 1'
loop_\n_atom_site_type_symbol\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\nNi2+ 0 0 0\nAl .5 1/2 0.50(2)\n`,
};

/** Magnesium as one rounded site and the operations of a subgroup that makes the other. */
export const HCP_CIF = `data_Mg
_cell_length_a 3
_cell_length_b 3
_cell_length_c 5
_cell_angle_alpha 90
_cell_angle_beta 90
_cell_angle_gamma 120
_space_group_name_H-M_alt 'P 63'
loop_
_space_group_symop_operation_xyz
'x, y, z'
'-y, x-y, z'
'-x+y, -x, z'
'-x, -y, z+1/2'
'y, -x+y, 1/2+z'
'x-y, x, z+1/2'
loop_
_atom_site_label
_atom_site_fract_x
_atom_site_fract_y
_atom_site_fract_z
_atom_site_occupancy
Mg1 0.333 0.667 0.25 1.0
`;
