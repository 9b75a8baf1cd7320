import { messageTarget } from '../framings.js';

export default messageTarget('rfc1006');
