/*
 * Runs one kernel once on the first OpenCL device: opencl-host SOURCE KERNEL GLOBAL LOCAL ARGUMENT...
 * Sizes are "x,y,z". An argument is an int, or a buffer as "float:COUNT" or "uint:COUNT".
 */
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cl_int status;

static void check(const char *step) {
  if (status == CL_SUCCESS) return;
  fprintf(stderr, "%s failed with %d\n", step, status);
  exit(1);
}

static char *read_text(const char *path) {
  char *text = NULL;
  size_t room = 0;
  FILE *file = fopen(path, "r");
  if (file && getdelim(&text, &room, 0, file) >= 0) return text;
  perror(path);
  exit(1);
}

/* Floats are ones; integers are scattered, so that a histogram does not count one bin over and over. */
static cl_mem new_buffer(cl_context context, const char *description) {
  size_t count = strtoull(strchr(description, ':') + 1, NULL, 10);
  cl_uint *words = aligned_alloc(4096, (4 * count + 4095) / 4096 * 4096);
  for (size_t i = 0; i < count; i++) words[i] = description[0] == 'f' ? 0x3f800000u : (cl_uint)i * 2654435761u >> 24;
  cl_mem buffer = clCreateBuffer(context, CL_MEM_USE_HOST_PTR, 4 * count, words, &status);
  check("making a buffer");
  return buffer;
}

int main(int argc, char **argv) {
  cl_platform_id platform;
  cl_device_id device;
  status = clGetPlatformIDs(1, &platform, NULL);
  check("finding a platform");
  status = clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL);
  check("finding a device");
  cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, &status);
  check("making a context");
  cl_command_queue queue = clCreateCommandQueue(context, device, 0, &status);
  check("making a queue");

  const char *source = read_text(argv[1]);
  cl_program program = clCreateProgramWithSource(context, 1, &source, NULL, NULL);
  status = clBuildProgram(program, 1, &device, "", NULL, NULL);
  check("compiling");
  cl_kernel kernel = clCreateKernel(program, argv[2], &status);
  check("finding the kernel");

  for (int at = 5; at < argc; at++) {
    cl_int number = atoi(argv[at]);
    cl_mem buffer = strchr(argv[at], ':') ? new_buffer(context, argv[at]) : NULL;
    status = buffer ? clSetKernelArg(kernel, at - 5, sizeof buffer, &buffer)
                    : clSetKernelArg(kernel, at - 5, sizeof number, &number);
    check("setting an argument");
  }

  size_t global[3], local[3];
  sscanf(argv[3], "%zu,%zu,%zu", global, global + 1, global + 2);
  sscanf(argv[4], "%zu,%zu,%zu", local, local + 1, local + 2);
  status = clEnqueueNDRangeKernel(queue, kernel, 3, NULL, global, local, 0, NULL, NULL);
  check("launching");
  status = clFinish(queue);
  check("running");
  return 0;
}
