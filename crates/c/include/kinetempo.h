/*
 * kinetempo for C and C++. This file is generated; `UPDATE_HEADER=1 cargo test -p kinetempo-c` writes it.
 *
 * Units are SI and radians, and text is UTF-8. Rows of joint values lie one after another, and every `count` is the
 * number of doubles that its array holds. A null pointer or a wrong count is KINETEMPO_BAD_INPUT. A call that fails
 * changes nothing, except that a new handle is set to null. Calls on a const handle may run on several threads at once.
 */

#ifndef KINETEMPO_H
#define KINETEMPO_H

#include <stddef.h>

/**
 * How a call ended. The first three are also the exit statuses of the command.
 */
typedef enum kinetempo_status {
  /**
   * It succeeded.
   */
  KINETEMPO_OK = 0,
  /**
   * The request is well formed, but no motion meets it, or a check has found a violation or no proof.
   */
  KINETEMPO_IMPOSSIBLE = 1,
  /**
   * The request is malformed or incomplete.
   */
  KINETEMPO_BAD_INPUT = 2,
  /**
   * kinetempo has a bug.
   */
  KINETEMPO_INTERNAL_ERROR = 3,
} kinetempo_status;

/**
 * What a motion must keep.
 */
typedef struct kinetempo_limits kinetempo_limits;

/**
 * A motion that is proven to keep its limits at every instant.
 */
typedef struct kinetempo_motion kinetempo_motion;

/**
 * How to plan. At first: along the spline through the waypoints, from rest to rest, by the planner that suits.
 */
typedef struct kinetempo_options kinetempo_options;

/**
 * A serial arm.
 */
typedef struct kinetempo_robot kinetempo_robot;

/**
 * An arm's shape, what it carries, the obstacles around it, and how far they must stay apart.
 */
typedef struct kinetempo_scene kinetempo_scene;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The message of the last call that failed on this thread. It is valid until the next one that does.
 */
const char *kinetempo_last_error(void);

/**
 * The library's version, such as "0.1.0".
 */
const char *kinetempo_version(void);

/**
 * Proves that the curve which a controller puts through some points keeps `limits` at every instant, and the
 * clearance if the robot is in a scene. It must start and end at rest, or in the states of `options`.
 * KINETEMPO_IMPOSSIBLE says that it does not, or that no proof was found,
 * and the message then names the joint, the limit and the time.
 *
 * There are so many `points` as `times`, in seconds, and `count` positions and velocities. With an
 * `acceleration_count` of 0 the curve is cubic, and `accelerations` may be null; with `count` of them it is quintic.
 */
enum kinetempo_status kinetempo_check(const struct kinetempo_robot *robot,
                                      const struct kinetempo_limits *limits,
                                      const struct kinetempo_options *options,
                                      const double *times,
                                      size_t points,
                                      const double *positions,
                                      const double *velocities,
                                      size_t count,
                                      const double *accelerations,
                                      size_t acceleration_count);

/**
 * The limits that the description of `robot` states.
 */
enum kinetempo_status kinetempo_limits_new(const struct kinetempo_robot *robot, struct kinetempo_limits **out);

/**
 * Limits a `quantity` to plus and minus `values`: one for all joints, or one for each. INFINITY removes a limit.
 * The quantity is "position", "velocity", "acceleration", "jerk", "torque" or "torque_rate".
 */
enum kinetempo_status kinetempo_limits_set(struct kinetempo_limits *limits,
                                           const char *quantity,
                                           const double *values,
                                           size_t count);

/**
 * The same, from `lower` to `upper`.
 */
enum kinetempo_status kinetempo_limits_set_range(struct kinetempo_limits *limits,
                                                 const char *quantity,
                                                 const double *lower,
                                                 const double *upper,
                                                 size_t count);

/**
 * Limits the "tool_speed" or the "tool_acceleration" of the tip of `robot`.
 */
enum kinetempo_status kinetempo_limits_set_tool(struct kinetempo_limits *limits,
                                                const struct kinetempo_robot *robot,
                                                const char *quantity,
                                                double value);

/**
 * Frees limits, or does nothing for null.
 */
void kinetempo_limits_free(struct kinetempo_limits *limits);

/**
 * Plans the fastest motion through `waypoints`, and proves it. Each waypoint has a value for every joint of `robot`.
 */
enum kinetempo_status kinetempo_plan(const struct kinetempo_robot *robot,
                                     const struct kinetempo_limits *limits,
                                     const struct kinetempo_options *options,
                                     const double *waypoints,
                                     size_t count,
                                     struct kinetempo_motion **out);

/**
 * Plans a job `file`, as the command does. A job can also state tool paths, uncertain loads and limits files.
 */
enum kinetempo_status kinetempo_plan_job(const char *file, struct kinetempo_motion **out);

/**
 * Makes a new motion that is the same up to `time`, and then stops as soon as it can without leaving the path.
 * Like the three calls below, it takes as long as a plan, so choose a `time` that is still ahead when it returns.
 */
enum kinetempo_status kinetempo_motion_stop_at(const struct kinetempo_motion *motion,
                                               double time,
                                               struct kinetempo_motion **out);

/**
 * Likewise, goes on at this `share`, from 0 to 1, of the planned speed. It also takes up a stopped motion.
 */
enum kinetempo_status kinetempo_motion_change_speed_at(const struct kinetempo_motion *motion,
                                                       double time,
                                                       double share,
                                                       struct kinetempo_motion **out);

/**
 * Likewise, runs the rest of the path under other `limits`. A limit on the tool stays unless they have another.
 */
enum kinetempo_status kinetempo_motion_change_limits_at(const struct kinetempo_motion *motion,
                                                        double time,
                                                        const struct kinetempo_limits *limits,
                                                        struct kinetempo_motion **out);

/**
 * Likewise, leaves the path, and goes through `waypoints` to rest.
 */
enum kinetempo_status kinetempo_motion_change_waypoints_at(const struct kinetempo_motion *motion,
                                                           double time,
                                                           const double *waypoints,
                                                           size_t count,
                                                           struct kinetempo_motion **out);

/**
 * The proven least distance from the obstacles and from itself, in metres. It is infinite where nothing is checked. A motion
 * with no scene has none, which is KINETEMPO_BAD_INPUT.
 */
enum kinetempo_status kinetempo_motion_clearance(const struct kinetempo_motion *motion,
                                                 double *from_obstacles,
                                                 double *from_itself);

/**
 * The duration, in seconds.
 */
enum kinetempo_status kinetempo_motion_duration(const struct kinetempo_motion *motion, double *out);

/**
 * The time from which the newest limits hold, in seconds; 0 unless they were changed under way. It is later than that
 * change if the arm has to brake first.
 */
enum kinetempo_status kinetempo_motion_limits_hold_from(const struct kinetempo_motion *motion, double *out);

/**
 * The number of joints.
 */
enum kinetempo_status kinetempo_motion_joints(const struct kinetempo_motion *motion, size_t *out);

/**
 * Writes each joint's state at `time`. Beyond an end at rest, the arm stands still. Unless it fails, it neither
 * allocates nor locks, so it may be called in a control loop.
 */
enum kinetempo_status kinetempo_motion_sample(const struct kinetempo_motion *motion,
                                              double time,
                                              double *position,
                                              double *velocity,
                                              double *acceleration,
                                              size_t count);

/**
 * Writes each joint's proven peak of a `quantity`, such as "torque", as a share of its limit; 0 where it has none.
 */
enum kinetempo_status kinetempo_motion_peak_shares(const struct kinetempo_motion *motion,
                                                   const char *quantity,
                                                   double *shares,
                                                   size_t count);

/**
 * What the user should know of the motion, one thing to a line, or "". It lives as long as the motion.
 */
enum kinetempo_status kinetempo_motion_warnings(const struct kinetempo_motion *motion, const char **out);

/**
 * Frees a motion, or does nothing for null. Motions that were changed from it stay valid.
 */
void kinetempo_motion_free(struct kinetempo_motion *motion);

/**
 * New options.
 */
enum kinetempo_status kinetempo_options_new(struct kinetempo_options **out);

/**
 * Sets the `shape` of the path: "spline", "free", or "polyline", which alone may have a `max_deviation` above 0.
 */
enum kinetempo_status kinetempo_options_set_shape(struct kinetempo_options *options,
                                                  const char *shape,
                                                  double max_deviation);

/**
 * Chooses a planner by its `name`, such as "direct".
 */
enum kinetempo_status kinetempo_options_set_planner(struct kinetempo_options *options, const char *name);

/**
 * Makes the motion take exactly so many `seconds`.
 */
enum kinetempo_status kinetempo_options_set_duration(struct kinetempo_options *options, double seconds);

/**
 * Sets each joint's velocity and acceleration at the start. A "free" path may start in any state within the limits.
 */
enum kinetempo_status kinetempo_options_set_start(struct kinetempo_options *options,
                                                  const double *velocity,
                                                  const double *acceleration,
                                                  size_t count);

/**
 * The same at the end.
 */
enum kinetempo_status kinetempo_options_set_end(struct kinetempo_options *options,
                                                const double *velocity,
                                                const double *acceleration,
                                                size_t count);

/**
 * Frees options, or does nothing for null.
 */
void kinetempo_options_free(struct kinetempo_options *options);

/**
 * Reads the chain of a URDF or xacro file, up to the link `tip`. If that is "", the file must have only one chain.
 */
enum kinetempo_status kinetempo_robot_from_urdf(const char *file, const char *tip, struct kinetempo_robot **out);

/**
 * The same from a URDF's text, such as a `robot_description` parameter.
 */
enum kinetempo_status kinetempo_robot_from_string(const char *urdf, const char *tip, struct kinetempo_robot **out);

/**
 * The robot of a job `file`, in the job's scene if that has one. Only its `[robot]` and `[scene]` count. They can name an
 * SRDF, packages, mesh files, and the values of joints off the chain.
 */
enum kinetempo_status kinetempo_robot_from_job(const char *file,
                                               struct kinetempo_robot **out);

/**
 * A robot of which only the number of joints is known. That is enough for position, velocity, acceleration and jerk.
 */
enum kinetempo_status kinetempo_robot_with_joints(size_t joints, struct kinetempo_robot **out);

/**
 * Sets the load at the tip: a `mass` in kg, at a `center` of three coordinates in the tip's frame.
 */
enum kinetempo_status kinetempo_robot_set_payload(struct kinetempo_robot *robot,
                                                  double mass,
                                                  const double *center,
                                                  size_t count);

/**
 * The number of joints.
 */
enum kinetempo_status kinetempo_robot_joints(const struct kinetempo_robot *robot, size_t *out);

/**
 * A joint's name, which lives as long as the robot. Joints count from 0.
 */
enum kinetempo_status kinetempo_robot_joint_name(const struct kinetempo_robot *robot, size_t joint, const char **out);

/**
 * What was doubtful in the description, one thing to a line, or "". It lives as long as the robot.
 */
enum kinetempo_status kinetempo_robot_warnings(const struct kinetempo_robot *robot, const char **out);

/**
 * Frees a robot, or does nothing for null. What was made from it stays valid.
 */
void kinetempo_robot_free(struct kinetempo_robot *robot);

/**
 * Reads the shapes of the robot's links from its URDF, and the obstacles from `file`: a MoveIt PlanningScene in YAML, or a
 * `.scene` file. With "", there are none yet; or, if the robot is in a scene, the new one is a copy of that.
 */
enum kinetempo_status kinetempo_scene_new(const struct kinetempo_robot *robot,
                                          const char *file,
                                          struct kinetempo_scene **out);

/**
 * Adds a solid that stands still to the body `name`. `pose` has 7 numbers, in the root frame: x, y, z, qx, qy, qz and qw.
 *
 * The `shape` and its `count` `sizes` are "box" with 3 edges, "cylinder" with its radius and length, "sphere" with its
 * radius, "plane" with the normal behind which all is solid, or "mesh" with 9 coordinates for each triangle.
 */
enum kinetempo_status kinetempo_scene_add_obstacle(struct kinetempo_scene *scene,
                                                   const char *name,
                                                   const char *shape,
                                                   const double *sizes,
                                                   size_t count,
                                                   const double *pose,
                                                   size_t pose_count);

/**
 * The same for a solid that the tool carries. Its `pose` is in the tip's frame.
 */
enum kinetempo_status kinetempo_scene_add_carried(struct kinetempo_scene *scene,
                                                  const char *name,
                                                  const char *shape,
                                                  const double *sizes,
                                                  size_t count,
                                                  const double *pose,
                                                  size_t pose_count);

/**
 * Sets how far the arm must stay from the obstacles, and from itself, in metres. Both are 0 at first.
 */
enum kinetempo_status kinetempo_scene_set_clearance(struct kinetempo_scene *scene,
                                                    double from_obstacles,
                                                    double from_itself);

/**
 * Lets the two bodies with these names touch.
 */
enum kinetempo_status kinetempo_scene_allow(struct kinetempo_scene *scene, const char *first, const char *second);

/**
 * The arm's distance from the obstacles and from itself at `position`, in metres. It is 0 for a contact, and infinite
 * where nothing is checked.
 */
enum kinetempo_status kinetempo_scene_clearance_at(const struct kinetempo_scene *scene,
                                                   const double *position,
                                                   size_t count,
                                                   double *from_obstacles,
                                                   double *from_itself);

/**
 * What was doubtful in the files, such as a link with no shape, one thing to a line, or "". It lives as long as the scene.
 */
enum kinetempo_status kinetempo_scene_warnings(const struct kinetempo_scene *scene,
                                               const char **out);

/**
 * Puts the robot in the scene as that is now. Each of its plans and checks then proves the clearance too.
 */
enum kinetempo_status kinetempo_robot_set_scene(struct kinetempo_robot *robot, const struct kinetempo_scene *scene);

/**
 * Frees a scene, or does nothing for null. A robot that was put in it stays there.
 */
void kinetempo_scene_free(struct kinetempo_scene *scene);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KINETEMPO_H */
