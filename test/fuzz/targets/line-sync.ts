import { lineTarget } from '../framings.js';

export default lineTarget('sync');
