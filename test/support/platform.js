import { nodePlatform } from '../../src/adapters/node/platform.ts';
import { usePlatform } from '../../src/core/platform/platform.ts';

// The entry files do this for the built code. Tests that import from src/ have no entry file.
usePlatform(nodePlatform);
