// Every sample moves through a shift register of 256 places, and each place has a multiplier.
#define TAPS 256

kernel void fir(global const float *restrict samples, global const float *restrict coefficients,
                global float *restrict filtered, int count) {
  float taps[TAPS];
  float window[TAPS];
  #pragma unroll
  for (int k = 0; k < TAPS; k++) {
    taps[k] = coefficients[k];
    window[k] = 0.0f;
  }

  for (int i = 0; i < count; i++) {
    #pragma unroll
    for (int k = TAPS - 1; k > 0; k--) window[k] = window[k - 1];
    window[0] = samples[i];

    float sum = 0.0f;
    #pragma unroll
    for (int k = 0; k < TAPS; k++) sum += taps[k] * window[k];
    filtered[i] = sum;
  }
}
