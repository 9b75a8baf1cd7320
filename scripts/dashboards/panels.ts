// The few kinds of panel that the dashboards are made of, in one style.

import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { DataqueryBuilder, PromQueryFormat } from '@grafana/grafana-foundation-sdk/prometheus';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as statetimeline from '@grafana/grafana-foundation-sdk/statetimeline';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { advice, severities, states } from './queries.js';

export const datasource = { type: 'prometheus', uid: '${datasource}' };

export type Panel =
  stat.PanelBuilder | statetimeline.PanelBuilder | table.PanelBuilder | timeseries.PanelBuilder;

/** PromQL, by the legend of its series. */
type Queries = Record<string, string>;
type Names = readonly (readonly [text: string, color: string])[];

function targets(queries: Queries): DataqueryBuilder[] {
  return Object.entries(queries).map(([legend, expr], index) =>
    new DataqueryBuilder()
      .datasource(datasource)
      .refId(String.fromCharCode(65 + index))
      .expr(expr)
      .legendFormat(legend)
      .range(),
  );
}

function describe<Kind extends Panel>(panel: Kind, title: string, description: string): Kind {
  panel.title(title).description(description).datasource(datasource).unit('none');
  return panel;
}

function mappings(options: Record<string, dashboard.ValueMappingResult>): dashboard.ValueMapping[] {
  return [{ type: dashboard.MappingType.ValueToText, options }];
}

/** Shows 0 as the first name, 1 as the second, and so on. */
export function named(names: Names): dashboard.ValueMapping[] {
  return mappings(Object.fromEntries(names.map(([text, color], index) => [index, { text, color, index }])));
}

/** The first colour for 0, the second for anything more. */
export function colors(none: string, some = none): dashboard.ThresholdsConfigBuilder {
  return new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps([
    { value: null, color: none },
    { value: 1, color: some },
  ]);
}

/** Opens the link dashboard. `labels` is where Grafana keeps the labels of what was clicked. */
export function toLink(labels: '__field.labels' | '__data.fields'): dashboard.DashboardLinkBuilder {
  const variables = ['instance', 'link'].map((name) => `var-${name}=\${${labels}.${name}:percentencode}`);
  return new dashboard.DashboardLinkBuilder('Open this link').url(
    `/d/lapb-link?\${datasource:queryparam}&\${__url_time_range}&${variables.join('&')}`,
  );
}

/** The value now. A range query would go on showing a link or a gateway that has gone. */
export function figure(title: string, description: string, query: string, legend = title): stat.PanelBuilder {
  return describe(new stat.PanelBuilder(), title, description)
    .targets(targets({ [legend]: query }).map((target) => target.instant()))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.Value)
    .thresholds(colors('text'))
    .decimals(0)
    .span(4)
    .height(3);
}

/** A figure that should be 0, and is a block of colour when it is not. */
export function alarm(title: string, description: string, query: string, color = 'red'): stat.PanelBuilder {
  return figure(title, description, query)
    .colorMode(common.BigValueColorMode.BackgroundSolid)
    .thresholds(colors('#22252b', color));
}

export function chart(
  title: string,
  description: string,
  unit: string,
  queries: Queries,
): timeseries.PanelBuilder {
  return describe(new timeseries.PanelBuilder(), title, description)
    .targets(targets(queries))
    .unit(unit)
    .min(0)
    .fillOpacity(10)
    .showPoints(common.VisibilityMode.Never)
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.List)
        .placement(common.LegendPlacement.Bottom),
    )
    .tooltip(
      new common.VizTooltipOptionsBuilder()
        .mode(common.TooltipDisplayMode.Multi)
        .sort(common.SortOrder.Descending),
    )
    .span(8)
    .height(7);
}

export function timeline(
  title: string,
  description: string,
  queries: Queries,
  names: Names = states,
): statetimeline.PanelBuilder {
  return (
    describe(new statetimeline.PanelBuilder(), title, description)
      .targets(targets(queries))
      .mappings(named(names))
      // With the default, thresholds, Grafana would draw those and not the names.
      .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed))
      .mergeValues(true)
      .showValue(common.VisibilityMode.Auto)
      .legend(new common.VizLegendOptionsBuilder().showLegend(false))
      .span(24)
  );
}

/** A row for each series. `columns` has the heading of each label to show, in order. */
export function labelTable(
  title: string,
  description: string,
  query: string,
  columns: Record<string, string>,
): table.PanelBuilder {
  const labels = Object.keys(columns);
  const panel = describe(new table.PanelBuilder(), title, description)
    .targets(targets({ '': query }).map((target) => target.instant().format(PromQueryFormat.Table)))
    .withTransformation({
      id: 'organize',
      options: {
        includeByName: Object.fromEntries(labels.map((label) => [label, true])),
        indexByName: Object.fromEntries(labels.map((label, index) => [label, index])),
      },
    })
    .cellHeight(common.TableCellHeight.Sm)
    .align(common.FieldTextAlignment.Left)
    .minWidth(60);
  for (const [label, value] of Object.entries(columns))
    panel.overrideByName(label, [{ id: 'displayName', value }]);
  return panel;
}

/** Which links are in trouble, why, and what to do about it, worst first. */
export function troubleTable(title: string, query: string, of: 'fleet' | 'link'): table.PanelBuilder {
  const width = (value: number): dashboard.DynamicConfigValue => ({ id: 'custom.width', value });
  const sentences = Object.fromEntries(Object.entries(advice).map(([cause, text]) => [cause, { text }]));
  const [link, gateway] = of === 'fleet' ? [{ link: 'Link' }, { instance: 'Gateway' }] : [];
  return labelTable(
    title,
    'Down, or in trouble during the last 5 minutes. A link that was taken down on purpose is left out.',
    `sort_desc(label_replace(${query}, "advice", "$1", "cause", "(.*)"))`,
    { Value: 'State', ...link, cause: 'Cause', advice: 'What to do', ...gateway },
  )
    .noValue('-')
    .overrideByName('Value', [
      width(100),
      { id: 'mappings', value: named(severities) },
      { id: 'custom.cellOptions', value: { type: 'color-background', mode: 'basic' } },
    ])
    .overrideByName('link', [width(170), { id: 'links', value: [toLink('__data.fields').build()] }])
    .overrideByName('cause', [width(150)])
    .overrideByName('advice', [{ id: 'mappings', value: mappings(sentences) }])
    .overrideByName('instance', [width(170)])
    .span(24);
}
