// Loops of any length over buffers of a fixed size.

kernel void regular(global const int *restrict from, global int *restrict to, int mask, int count) {
  for (int i = 0; i < count; i++) to[i & mask] = from[i & mask] + i;
}

// Every load goes to a random place, so the memory holds up iterations in a pattern that never repeats.
kernel void irregular(global const int *restrict from, global int *restrict to, int mask, int count) {
  for (int i = 0; i < count; i++) {
    uint hash = (uint)i * 2654435761u;
    hash = (hash ^ (hash >> 15)) * 2246822519u;
    to[i & mask] = from[(hash ^ (hash >> 13)) & mask];
  }
}
