// Sends an arm that is already moving to a new target, with handles that free themselves.

#include <kinetempo.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>

namespace {

void check(kinetempo_status status) {
  if (status != KINETEMPO_OK) {
    throw std::runtime_error(kinetempo_last_error());
  }
}

// Calls a function whose last argument is a new handle.
template <typename Handle, typename Make, typename... Arguments>
auto own(void (*release)(Handle *), Make make, Arguments... arguments) {
  Handle *handle = nullptr;
  check(make(arguments..., &handle));
  return std::unique_ptr<Handle, void (*)(Handle *)>(handle, release);
}

} // namespace

int main() try {
  const std::array<double, 2> velocity{1.0, -0.5};
  const std::array<double, 2> acceleration{0.0, 0.0};
  const std::array<double, 4> from_and_to{0.0, 0.0, 2.0, 0.5};
  const std::array<double, 3> most{1.0, 2.0, 20.0};

  const auto robot = own(kinetempo_robot_free, kinetempo_robot_with_joints, velocity.size());
  const auto limits = own(kinetempo_limits_free, kinetempo_limits_new, robot.get());
  check(kinetempo_limits_set(limits.get(), "velocity", &most[0], 1));
  check(kinetempo_limits_set(limits.get(), "acceleration", &most[1], 1));
  check(kinetempo_limits_set(limits.get(), "jerk", &most[2], 1));
  const auto options = own(kinetempo_options_free, kinetempo_options_new);
  check(kinetempo_options_set_shape(options.get(), "free", 0.0));
  check(kinetempo_options_set_start(options.get(), velocity.data(), acceleration.data(), velocity.size()));
  const auto motion = own(kinetempo_motion_free, kinetempo_plan, robot.get(), limits.get(), options.get(),
                          from_and_to.data(), from_and_to.size());

  double duration = 0.0;
  check(kinetempo_motion_duration(motion.get(), &duration));
  std::printf("%.3f s\n", duration);
  // The first joint cruises for 1.7 s, and brakes for 0.6 s.
  return std::abs(duration - 2.3) < 1e-3 ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
