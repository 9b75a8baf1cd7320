export interface Series {
  readonly name: string;
  readonly labels: Record<string, string>;
  readonly value: number;
}

/** The text of /metrics. */
export class Scrape {
  readonly series: Series[];

  constructor(readonly text: string) {
    this.series = [...text.matchAll(/^(\w+)(?:\{(.*)\})? (\S+)$/gm)].map(([, name, labels = '', value]) => ({
      name,
      labels: Object.fromEntries(
        [...labels.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, text]) => [key, text]),
      ),
      value: Number(value),
    }));
  }

  find(name: string, labels: Record<string, string> = {}): Series[] {
    const wanted = Object.entries(labels);
    return this.series.filter(
      (one) => one.name === name && wanted.every(([key, text]) => one.labels[key] === text),
    );
  }

  /** Throws if there is no such series, so that a misspelt name cannot pass for zero. */
  sum(name: string, labels: Record<string, string> = {}): number {
    const found = this.find(name, labels);
    if (found.length === 0) throw new Error(`There is no ${name} ${JSON.stringify(labels)}`);
    return found.reduce((sum, { value }) => sum + value, 0);
  }
}
