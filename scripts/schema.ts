// Writes the JSON Schema that editors check a configuration against.
import { writeFileSync } from 'node:fs';
import { jsonSchema } from '../src/config/schema.js';

writeFileSync(new URL('../config/lapb-gateway.schema.json', import.meta.url), jsonSchema());
