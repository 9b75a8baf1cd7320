// A YAML document to a tree of text that remembers where everything was typed. Aliases and merge keys are
// resolved in one pass. An alias shares its anchor's subtree and is charged that subtree's size, so a file
// that would explode is refused without being expanded.

import { isAlias, isMap, isScalar } from 'yaml';
import type { Alias, ParsedNode, Scalar, YAMLMap } from 'yaml';
import { limits } from './limits.js';
import { quote, type Report } from './problem.js';
import { quotePattern } from './syntax.js';

export interface Item {
  /** `null` where nothing was written. */
  readonly value: string | null | Item[] | Map<string, Item>;
  readonly offset: number;
  /** Where its key stands, in a map. */
  readonly keyOffset?: number;
}

export function buildTree(root: ParsedNode | null, report: Report): Item {
  const anchors = new Map<string, { item: Item; size: number }>();
  let size = 0;

  function build(node: ParsedNode | null, emptyOffset: number): Item {
    if (node === null) return { value: null, offset: emptyOffset };
    const offset = node.range[0];
    if (isAlias(node)) return follow(node, offset);
    if (node.tag?.startsWith('!')) {
      report.add('error', offset, `the tag ${quote(node.tag)} is not supported; write the value itself`);
    }
    const sizeBefore = size;
    charge(isScalar(node) ? 1 + (node.source.length >> 6) : 1, offset);
    let value: Item['value'];
    if (isScalar(node)) value = textOf(node);
    else if (isMap(node)) value = entriesOf(node as YAMLMap.Parsed);
    else value = node.items.map((child) => build(child, offset));
    const item = { value, offset };
    if (node.anchor) anchors.set(node.anchor, { item, size: size - sizeBefore });
    return item;
  }

  function follow({ source }: Alias, offset: number): Item {
    const anchor = anchors.get(source);
    if (!anchor) {
      const fix = /^[\d?*]+$/.test(source) ? quotePattern : `define ${quote(`&${source}`)} before using it`;
      report.abandon(offset, `the alias ${quote(`*${source}`)} has no anchor; ${fix}`);
    }
    charge(anchor.size, offset);
    return anchor.item;
  }

  function charge(values: number, offset: number): void {
    size += values;
    if (size <= limits.expandedValues) return;
    report.abandon(
      offset,
      `with aliases expanded the file passes the limit of ${limits.expandedValues} values`,
    );
  }

  function entriesOf(map: YAMLMap.Parsed): Map<string, Item> {
    const entries = new Map<string, Item>();
    const merged: Item[] = [];
    for (const pair of map.items) {
      const { value: key, offset: keyOffset } = build(pair.key, map.range[0]);
      const item = build(pair.value, keyOffset);
      if (typeof key !== 'string') {
        report.add('error', keyOffset, 'a key must be a plain word');
      } else if (key === '<<') {
        for (const source of Array.isArray(item.value) ? item.value : [item]) merged.push(source);
      } else if (entries.has(key)) {
        const line = report.lineOf(entries.get(key)?.keyOffset ?? 0);
        report.add(
          'error',
          keyOffset,
          `duplicate ${quote(key)}, already on line ${line}; rename or remove one`,
        );
      } else {
        entries.set(key, { ...item, keyOffset });
      }
    }
    for (const { value, offset } of merged) {
      if (!(value instanceof Map)) report.add('error', offset, '"<<" merges maps only, as in <<: *common');
      else for (const [key, item] of value) if (!entries.has(key)) entries.set(key, item);
    }
    return entries;
  }

  return build(root, 0);
}

function textOf({ source, type }: Scalar.Parsed): string | null {
  return type === 'PLAIN' && /^(~|null|Null|NULL|)$/.test(source) ? null : source.trim();
}
