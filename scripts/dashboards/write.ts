// `npm run dashboards`
import { writeFileSync } from 'node:fs';
import { files } from './files.js';

for (const [name, json] of Object.entries(files)) {
  writeFileSync(new URL(`../../dashboards/${name}`, import.meta.url), json);
}
