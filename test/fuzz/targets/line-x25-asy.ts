import { lineTarget } from '../framings.js';

export default lineTarget('x25-asy');
