// Maps the rewritten text back to the originals. No edit adds or removes a line, so each line is mapped by itself.
import {
  decodedMappings,
  encodedMappings,
  presortedDecodedMap,
  type SourceMapSegment,
} from "@jridgewell/trace-mapping";
import { NEXT_LINE } from "../../runtime/abi.js";
import type { SourceMap } from "../options.js";
import type { Source } from "../source.js";
import { FRAME_POINT, type Edit } from "./edits.js";

/** Bounded, since the matcher keeps a stack of its repetitions. */
const UNTOUCHED_LINES = new RegExp(`(?:${NEXT_LINE}){2,9999}`, "g");

/** Mappings for a reader that adds the distance from a segment's start, so that copied text needs only one. */
export function compactMappings(source: Source, edits: readonly Edit[]): string {
  const mappings = encode(mapLines(source, edits, false).map(dropPredictable));
  return mappings.replace(UNTOUCHED_LINES, (lines) => `(${lines.length / NEXT_LINE.length})`);
}

/** A map for ordinary tools, with a segment for each token. */
export function fullMap(source: Source, edits: readonly Edit[]): SourceMap {
  const mappings = encode(mapLines(source, edits, true));
  const contents = source.names.map((_, index) =>
    index < (source.map?.sources.length ?? 0) ? (source.map!.sourcesContent?.[index] ?? null) : source.text,
  );
  return {
    version: 3,
    sources: [...source.names],
    sourcesContent: contents,
    names: [...(source.map?.names ?? [])],
    mappings,
  };
}

function mapLines(source: Source, edits: readonly Edit[], everyToken: boolean): SourceMapSegment[][] {
  const { lineStarts, text, map } = source;
  let next = 0;
  return lineStarts.map((lineStart, line) => {
    const lineEnd = lineStarts[line + 1] ?? text.length + 1;
    const anchors = map ? (decodedMappings(map)[line] ?? []) : ownSegments(source, line, everyToken);
    const segments: SourceMapSegment[] = [];
    /** What the edits so far have added to the line's length. */
    let shift = 0;
    let anchor = 0;
    const add = (segment: SourceMapSegment): void => {
      if (segments.at(-1)?.[0] === segment[0]) segments.pop();
      segments.push(segment);
    };
    const copyAnchorsBefore = (column: number): void => {
      for (; anchor < anchors.length && anchors[anchor][0] < column; anchor++) {
        add(anchors[anchor].with(0, anchors[anchor][0] + shift) as SourceMapSegment);
      }
    };
    const point = (column: number, offset: number): void => {
      const position = map ? source.traced(offset) : source.original(offset);
      if (position) add([column, position.source, position.line - 1, position.column]);
    };

    for (; next < edits.length && edits[next].at < lineEnd; next++) {
      const edit = edits[next];
      const column = edit.at - lineStart;
      copyAnchorsBefore(column);
      edit.text.split(FRAME_POINT).forEach((piece, index) => {
        if (index > 0) point(column + shift, edit.origin);
        else if (everyToken) point(column + shift, edit.at);
        shift += piece.length;
      });
      shift -= edit.removes;
      while (anchor < anchors.length && anchors[anchor][0] < column + edit.removes) anchor++;
      if (edits[next + 1]?.at !== edit.at + edit.removes) point(column + edit.removes + shift, edit.at + edit.removes);
    }
    copyAnchorsBefore(Infinity);
    return segments;
  });
}

function ownSegments(source: Source, line: number, everyToken: boolean): SourceMapSegment[] {
  const own = source.ownIndex();
  if (!everyToken) return [[0, own, line, 0]];
  const text = source.text.slice(source.lineStarts[line], source.lineStarts[line + 1]);
  return Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }) => [index, own, line, index]);
}

function dropPredictable(segments: SourceMapSegment[]): SourceMapSegment[] {
  const kept: SourceMapSegment[] = [];
  for (const segment of segments) {
    if (segment.length === 1) continue;
    const [column, source, line, originalColumn] = segment;
    const last = kept.at(-1);
    const follows = last?.[1] === source && last[2] === line && originalColumn - last[3]! === column - last[0];
    if (!follows) kept.push([column, source, line, originalColumn]);
  }
  return kept;
}

function encode(mappings: SourceMapSegment[][]): string {
  return encodedMappings(presortedDecodedMap({ version: 3, names: [], sources: [], mappings }));
}
