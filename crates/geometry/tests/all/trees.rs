//! Meshes of so many triangles that their trees start with boxes.

use crate::support::{Soup, assert_bounds, ball, nearest, scene};

#[test]
fn no_triangle_of_a_large_mesh_is_lost() {
    let solid = Soup::faces([1.0; 3], [3.0; 3], &[0, 1, 2, 3, 4], 8).solid();
    for point in [[0.9, 1.1, 2.9], [2.9, 2.0, 2.5], [1.3, 3.1, 1.2], [2.8, 2.7, 0.9], [2.0, 1.1, 2.0]] {
        assert_bounds(nearest(&scene(&ball(0.0, point), &solid)).distance, 0.1);
    }
}

#[test]
fn rays_find_the_walls_of_a_large_mesh() {
    let solid = Soup::cube(1.0, 19).shifted(|_| [8.0, -16.0, 4.0]).solid().at([-8.0, 16.0, -4.0]).unwrap();
    for point in [[0.01, 0.02, 0.03], [0.3, -0.2, 0.25], [-0.9, 0.9, -0.6]] {
        assert_eq!(nearest(&scene(&ball(0.0, point), &solid)).distance, 0.0, "{point:?}");
    }
}
