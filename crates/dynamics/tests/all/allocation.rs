use kinetempo_dynamics::{Lagrange, NewtonEuler, TorqueRate};
use kinetempo_testing::Draw;

#[test]
fn only_the_first_call_allocates() {
    let (model, x) = (Draw::new(3).robot(6), [0.3; 6]);
    let (mut newton_euler, mut rate, mut lagrange) =
        (NewtonEuler::new(&model), TorqueRate::new(&model), Lagrange::new(&model));
    let mut call_all = || {
        newton_euler.torque(&x, &x, &x).unwrap();
        newton_euler.along_path(&x, &x, &x).unwrap();
        rate.torque(&x, &x, &x, &x).unwrap();
        lagrange.torque(&x, &x, &x).unwrap();
    };
    assert!(allocation_counter::measure(&mut call_all).count_total > 0);
    assert_eq!(allocation_counter::measure(&mut call_all).count_total, 0);
}
