export type { MatrixJson } from '../../../core/matrix-json.js';
