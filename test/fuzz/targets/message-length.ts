import { messageTarget } from '../framings.js';

export default messageTarget('length');
