#!/usr/bin/env node
import { runProgram } from './hosts/cli/program';

void runProgram(process.argv);
