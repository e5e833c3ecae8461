import type { Command } from 'commander';
import { addMatrixCommand } from '../matrix/define.js';
import { addConvertCommand } from './convert.js';
import { FACTORIZATIONS } from './factorizations.js';
import { PROPERTIES } from './properties.js';
import { SOLVERS } from './solvers.js';
import { SPECTRA } from './spectra.js';

export function addMatrixCommands(program: Command): void {
  for (const command of [SPECTRA, FACTORIZATIONS, SOLVERS, PROPERTIES].flat()) addMatrixCommand(program, command);
  addConvertCommand(program);
}
