// What every dashboard has: its variables, its rows and a way to the others.

import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { datasource, type Panel } from './panels.js';

export function labelVariable(label: string, title: string, series: string): dashboard.QueryVariableBuilder {
  return new dashboard.QueryVariableBuilder(label)
    .label(title)
    .datasource(datasource)
    .query(`label_values(${series}, ${label})`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.NaturalAsc);
}

function many(variable: dashboard.QueryVariableBuilder): dashboard.QueryVariableBuilder {
  return variable.multi(true).includeAll(true).allValue('.+').current({ text: 'All', value: '$__all' });
}

const siblings = new dashboard.DashboardLinkBuilder('LAPB')
  .type(dashboard.DashboardLinkType.Dashboards)
  .tags(['lapb-gateway'])
  .keepTime(true);

/** A string among the `contents` starts a row with that title. Panels fill each row from the left. */
export function board(uid: string, title: string, contents: (Panel | string)[]): dashboard.DashboardBuilder {
  const builder = new dashboard.DashboardBuilder(title)
    .uid(uid)
    .tags(['lapb-gateway'])
    .time({ from: 'now-1h', to: 'now' })
    .refresh('30s')
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    // The SDK's default placement would hide the links in a menu.
    .link({ build: () => ({ ...siblings.build(), placement: undefined }) })
    .withVariable(
      new dashboard.DatasourceVariableBuilder('datasource').label('Data source').type('prometheus'),
    )
    .withVariable(many(labelVariable('job', 'Job', 'lapb_build_info')))
    .withVariable(many(labelVariable('instance', 'Instance', 'lapb_build_info{job=~"$job"}')));
  for (const [index, content] of contents.entries()) {
    if (typeof content === 'string') builder.withRow(new dashboard.RowBuilder(content).id(index + 1));
    else builder.withPanel(content.id(index + 1));
  }
  return builder;
}
