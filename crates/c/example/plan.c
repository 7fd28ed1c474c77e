/* Plans a move of a six-joint arm, samples it as a 1 kHz control loop would, and stops it on the way. */

#include <kinetempo.h>
#include <math.h>
#include <stdio.h>

enum { JOINTS = 6, WAYPOINTS = 3 };

#define TRY(call)                                                                                                      \
  if ((call) != KINETEMPO_OK) {                                                                                        \
    fprintf(stderr, "error: %s\n", kinetempo_last_error());                                                            \
    goto done;                                                                                                         \
  }

int main(int argc, char **argv) {
  static const double waypoints[WAYPOINTS * JOINTS] = {
      0.0, -1.0, 1.0, 0.0, 0.5, 0.0, 0.8, -0.6, 0.6, 0.4, 0.9, 0.3, 1.4, -1.1, 1.2, 0.0, 0.5, 0.8,
  };
  const double acceleration_limit = 8.0;
  kinetempo_robot *robot = NULL;
  kinetempo_limits *limits = NULL;
  kinetempo_options *options = NULL;
  kinetempo_motion *motion = NULL;
  kinetempo_motion *stopped = NULL;
  double position[JOINTS] = {0.0};
  double velocity[JOINTS];
  double acceleration[JOINTS];
  double duration = 0.0;
  double stopped_after = 0.0;
  double peak = 0.0;
  int status = 1;

  if (argc != 3) {
    fprintf(stderr, "usage: plan ARM.urdf TIP\n");
    return 2;
  }
  TRY(kinetempo_robot_from_urdf(argv[1], argv[2], &robot))
  TRY(kinetempo_limits_new(robot, &limits))
  TRY(kinetempo_limits_set(limits, "acceleration", &acceleration_limit, 1))
  TRY(kinetempo_options_new(&options))
  TRY(kinetempo_plan(robot, limits, options, waypoints, sizeof waypoints / sizeof *waypoints, &motion))
  TRY(kinetempo_motion_duration(motion, &duration))

  for (int tick = 0; tick <= (int)ceil(1000.0 * duration); tick++) {
    TRY(kinetempo_motion_sample(motion, 0.001 * tick, position, velocity, acceleration, JOINTS))
    for (int joint = 0; joint < JOINTS; joint++) {
      peak = fmax(peak, fabs(acceleration[joint]));
    }
  }
  TRY(kinetempo_motion_stop_at(motion, 0.3 * duration, &stopped))
  TRY(kinetempo_motion_duration(stopped, &stopped_after))
  printf("%.3f s, accelerating by up to %.3f rad/s^2; told to stop at %.3f s, it rests at %.3f s\n", duration, peak,
         0.3 * duration, stopped_after);

  /* The arm has arrived, and has used its limit without passing it. */
  status = !(fabs(position[0] - 1.4) < 1e-9 && peak > 0.99 * acceleration_limit && peak <= acceleration_limit);

done:
  kinetempo_motion_free(stopped);
  kinetempo_motion_free(motion);
  kinetempo_options_free(options);
  kinetempo_limits_free(limits);
  kinetempo_robot_free(robot);
  return status;
}
