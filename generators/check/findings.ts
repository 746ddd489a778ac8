import { pathFrom } from '../app/files.js';
import type { TS } from './compiler.js';

/** Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Finding extends Place {
  message: string;
  /** It does not fail the check, as an earlier release accepted such code. */
  isWarning?: boolean;
}

/** What a check found: one message for each place, however many pages lead there. */
export class Findings {
  private readonly byPlace = new Map<string, Finding>();

  constructor(private readonly root: string) {}

  add(place: Place, message: string, topic = ''): void {
    const finding = { ...place, file: pathFrom(this.root, place.file), message };
    const key = JSON.stringify([finding.file, place.line, place.column, topic]);
    if (!this.byPlace.has(key)) this.byPlace.set(key, finding);
  }

  warn(place: Place, message: string): void {
    const finding = { ...place, file: pathFrom(this.root, place.file), message, isWarning: true };
    this.byPlace.set(JSON.stringify([finding.file, place.line, place.column, message]), finding);
  }

  get all(): Finding[] {
    return [...this.byPlace.values()].sort(
      (a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column,
    );
  }
}

export function placeIn(source: TS.SourceFile, offset: number): Place {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { file: source.fileName, line: line + 1, column: character + 1 };
}

export function placeOf(node: TS.Node): Place {
  return placeIn(node.getSourceFile(), node.getStart());
}

export function describeFinding({ file, line, column, message, isWarning }: Finding): string {
  return `${file}:${line}:${column}: ${isWarning ? 'warning: ' : ''}${message}`;
}
