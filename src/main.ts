#!/usr/bin/env node
import { runProgram } from '@hosts/cli';

void runProgram(process.argv);
