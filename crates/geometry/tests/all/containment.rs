//! One body wholly inside another, where no surfaces touch.

use kinetempo_geometry::{Scene, Solid};

use crate::support::{ORIGIN, Soup, Z, assert_bounds, ball, nearest, pose, rail, scene};

/// Which of the `points` are in the material of `soup`. It is also tried far from its own origin.
#[track_caller]
fn assert_holds(soup: &Soup, points: &[([f64; 3], bool)]) {
    for shift in [ORIGIN, [8.0, -16.0, 4.0]] {
        let solid = soup.clone().shifted(|_| shift).solid().at(shift.map(|it| -it)).unwrap();
        for &(point, is_inside) in points {
            assert_eq!(nearest(&scene(&ball(0.0, point), &solid)).distance == 0.0, is_inside, "{point:?}");
        }
    }
}

/// A cube of ±1 with a hollow of ±0.5.
fn hollow() -> Soup {
    Soup::cube(1.0, 1).and(Soup::cube(0.5, 1).inside_out())
}

const IN_THE_WALL: [([f64; 3], bool); 4] =
    [(ORIGIN, false), ([0.4, -0.3, 0.45], false), ([0.75, 0.0, 0.0], true), ([-0.9, 0.9, -0.6], true)];

#[test]
fn any_solid_inside_a_mesh_touches_it_whichever_moves() {
    let place = pose([3.0, -2.0, 1.0], [0.3, 0.5, -0.4]);
    let host = Soup::cube(1.0, 1).solid().at(place).unwrap();
    let far_from_its_origin = Soup::block([5.0; 3], [5.1; 3]).solid().at([-5.0; 3]);
    for guest in [Solid::sphere(0.1), Solid::cuboid([0.1; 3]), Solid::cone(0.1, 0.2), far_from_its_origin] {
        let guest = guest.unwrap().at(place * pose([0.5, 0.2, 0.0], ORIGIN)).unwrap();
        for found in [nearest(&scene(&guest, &host)), nearest(&scene(&host, &guest))] {
            assert_eq!(found.distance, 0.0);
            let point = place.inverse_transform_point(&found.points[0].into());
            assert!((point.x - 0.5).hypot(point.y - 0.2) < 0.2, "{point}");
        }
    }
}

#[test]
fn a_mesh_inside_a_primitive_touches_it() {
    for host in [Solid::sphere(1.0), Solid::cuboid([1.0; 3]), Solid::cylinder(1.0, 1.0), Solid::cone(1.0, 2.0)] {
        assert_eq!(nearest(&scene(&Soup::cube(0.1, 1).solid(), &host.unwrap())).distance, 0.0);
    }
}

#[test]
fn a_body_inside_one_of_many_obstacles_is_found() {
    let mut scene = scene(&ball(0.1, ORIGIN), &Soup::cube(1.0, 1).solid());
    for index in 1..6 {
        scene = scene.with_obstacle("far", ball(0.1, [2.0 * f64::from(index), 0.0, 0.0])).unwrap();
    }
    assert_eq!((nearest(&scene).distance, nearest(&scene).bodies), (0.0, ["link", "obstacle"].map(String::from)));
}

#[test]
fn a_link_inside_another_touches_it() {
    let scene = Scene::new(&rail()).with_link("base", None, Soup::cube(1.0, 1).solid()).unwrap();
    let scene = scene.with_carried("part", ball(0.1, ORIGIN)).unwrap();
    assert_eq!(scene.clearance_at(&[0.5]).unwrap().from_itself.unwrap().distance, 0.0);
    assert_eq!(scene.touching_at_all(&[vec![0.0], vec![1.0]]).unwrap(), [["part", "base"]]);
    assert!(scene.touching_at_all(&[vec![0.0], vec![2.0]]).unwrap().is_empty());
}

#[test]
fn each_loose_part_of_a_guest_counts() {
    for inner in 0..3 {
        let part = |index: i32| Soup::cube(0.1, 1).shifted(move |_| [3.0 * f64::from(index - inner), 0.0, 0.0]);
        let guest = part(0).and(part(1)).and(part(2)).solid();
        assert_eq!(nearest(&scene(&guest, &Soup::cube(1.0, 1).solid())).distance, 0.0);
    }
    let speck = Soup(vec![[ORIGIN; 3]]).and(Soup::block([2.0; 3], [3.0; 3])).solid();
    assert_eq!(nearest(&scene(&speck, &Soup::cube(1.0, 1).solid())).distance, 0.0);
}

#[test]
fn the_origin_of_a_mesh_or_a_plane_is_no_point_of_it() {
    let around = Soup::block([2.0, 0.0, 0.0], [3.0, 1.0, 1.0]).and(Soup::block([-3.0, 0.0, 0.0], [-2.0, 1.0, 1.0]));
    assert_bounds(nearest(&scene(&around.solid(), &Soup::cube(1.0, 1).solid())).distance, 1.0);
    let floor = Solid::plane(Z).unwrap().at([0.0, 0.0, -2.0]).unwrap();
    assert_bounds(nearest(&scene(&Soup::cube(1.0, 1).solid(), &floor)).distance, 1.0);
}

#[test]
fn a_hollow_has_no_material_even_inside_out() {
    assert_holds(&hollow(), &IN_THE_WALL);
    assert_holds(&hollow().inside_out(), &IN_THE_WALL);
    assert_holds(&Soup::cube(0.5, 1).inside_out().and(Soup::cube(1.0, 1)), &IN_THE_WALL);
    assert_holds(&hollow().and(Soup::cube(0.1, 1)), &[(ORIGIN, true), ([0.3, 0.0, 0.0], false)]);
    assert_bounds(nearest(&scene(&ball(0.1, ORIGIN), &hollow().solid())).distance, 0.4);
}

#[test]
fn shells_that_overlap_are_solid_whichever_way_they_face() {
    let other = Soup::block([-0.5; 3], [2.0, 0.5, 0.5]);
    for other in [other.clone(), other.inside_out()] {
        assert_holds(
            &Soup::cube(1.0, 1).and(other),
            &[(ORIGIN, true), ([1.5, 0.0, 0.0], true), ([1.2, 0.7, 0.0], false)],
        );
    }
    assert_holds(&Soup::cube(1.0, 1).and(Soup::cube(0.5, 1)), &[(ORIGIN, true)]);
}

#[test]
fn triangles_that_face_the_wrong_way_change_nothing() {
    assert_holds(&hollow().turned(|index| index % 3 == 0), &IN_THE_WALL);
    assert_holds(&hollow().turned(|index| index % 12 < 5), &IN_THE_WALL);
    assert_holds(&hollow().turned(|index| !(4..20).contains(&index)), &IN_THE_WALL);
    let bin = Soup::faces([-1.0; 3], [1.0; 3], &[0, 1, 2, 3, 4], 1);
    assert_holds(&bin.turned(|index| index < 4), &[(ORIGIN, false)]);
}

#[test]
fn triangles_that_are_there_twice_change_nothing() {
    let cube = Soup::cube(1.0, 1);
    let bin = Soup::faces([-1.0; 3], [1.0; 3], &[0, 1, 2, 3, 4], 1);
    for (soup, is_solid) in [(&cube, true), (&bin, false)] {
        for copy in [soup.clone(), soup.clone().inside_out(), Soup(soup.0[..2].to_vec()).inside_out()] {
            assert_holds(&soup.clone().and(copy), &[(ORIGIN, is_solid)]);
        }
    }
    let mut holed = Soup::cube(1.0, 2);
    holed.0.pop();
    assert_holds(&holed.clone().and(holed.inside_out()), &[(ORIGIN, true)]);
}

#[test]
fn parts_that_share_a_face_are_both_solid() {
    let points = [([0.5, 0.5, 0.5], true), ([1.5, 0.5, 0.5], true)];
    let mirrored = Soup(Soup::block(ORIGIN, [1.0; 3]).0.iter().map(|it| it.map(|[x, y, z]| [2.0 - x, y, z])).collect());
    for other in
        [mirrored.inside_out(), Soup::block([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]), Soup::block(ORIGIN, [2.0, 1.0, 1.0])]
    {
        assert_holds(&Soup::block(ORIGIN, [1.0; 3]).and(other), &points);
    }
}

#[test]
fn faces_that_do_not_quite_meet_still_enclose() {
    for step in [1e-15, 1e-7, 1.5e-6] {
        let shift = |index: usize| [1.0, -0.7, 0.4].map(|it| it * step * ((index / 2 % 6) as f64 - 2.5));
        assert_holds(&hollow().shifted(shift), &IN_THE_WALL[1..3]);
    }
    // Each of these coordinates is on the border of another of the grids that seams are found in.
    let corner = [0.0, 1e-5, 2e-5];
    let block = Soup::block(corner, corner.map(|it| it + 1.0));
    assert_holds(&block.shifted(|index| [(index / 2) as f64 * 1e-6 - 2.5e-6; 3]), &[([0.5; 3], true)]);
}

#[test]
fn a_crack_between_faces_with_other_corners_is_no_hole() {
    let cracked = Soup::faces([-1.0; 3], [1.0; 3], &[0, 2, 3], 1).and(Soup::faces([-1.0; 3], [1.0; 3], &[1, 4, 5], 3));
    assert_holds(&cracked, &[(ORIGIN, true)]);
    assert_holds(&cracked.turned(|index| index % 3 == 1), &[(ORIGIN, true)]);
}

#[test]
fn a_bin_is_only_a_surface_until_its_opening_is_a_twentieth_of_it() {
    for (depth, is_solid) in [(0.5, false), (4.6, false), (4.9, true)] {
        for open in [0, 3, 5] {
            let (faces, mut upper) = (Vec::from_iter((0..6).filter(|&face| face != open)), [1.0; 3]);
            upper[open / 2] = depth;
            assert_holds(&Soup::faces(ORIGIN, upper, &faces, 1), &[(upper.map(|it| 0.5 * it), is_solid)]);
        }
    }
}

#[test]
fn a_lopsided_hole_counts_with_its_own_area() {
    for (depth, is_solid, missing) in [(2.0, false, 10), (2.25, true, 10), (2.25, true, 11)] {
        let mut holed = Soup::block(ORIGIN, [1.0, 1.0, depth]);
        holed.0.remove(missing);
        assert_holds(&holed, &[([0.5; 3], is_solid)]);
    }
}

#[test]
fn triangles_with_two_corners_in_one_place_change_nothing() {
    let flat = Soup(hollow().0.iter().flat_map(|&[a, b, c]| [[a, a, b], [b, c, c], [c, a, c]]).collect());
    assert_holds(&hollow().turned(|index| !(4..20).contains(&index)).and(flat), &IN_THE_WALL);
}

#[test]
fn a_point_just_behind_a_small_hole_is_inside() {
    for face in 0..6 {
        let (mut holed, mut point) = (Soup::cube(1.0, 3), ORIGIN);
        holed.0.drain(18 * face + 8..18 * face + 10);
        point[face / 2] = [-0.75, 0.75][face % 2];
        assert_eq!(nearest(&scene(&ball(0.0, point), &holed.solid())).distance, 0.0, "{face}");
    }
}

#[test]
fn a_fence_with_a_narrow_door_encloses_nothing() {
    let posts = [[1.0, 0.1], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0], [1.0, -0.1]];
    assert_holds(&Soup::walls(&posts, 1.5), &[(ORIGIN, false), ([-0.8, 0.8, 0.0], false)]);
}

#[test]
fn a_closed_part_stays_solid_with_a_sheet_on_its_edge() {
    let sheet = Soup::walls(&[[1.0, 1.0], [9.0, 1.0]], 1.0);
    assert_holds(&sheet.clone().and(Soup::cube(1.0, 1)), &[(ORIGIN, true), ([1.1, 0.9, 0.0], false)]);
    assert_holds(&Soup::cube(1.0, 1).and(sheet), &[(ORIGIN, true), ([1.1, 0.9, 0.0], false)]);
}

#[test]
fn a_triangle_of_no_width_in_line_with_a_point_does_not_hide_it() {
    // The triangle of no width closes the crack at a corner that only one face has.
    let mut block = Soup::block([1.0, 0.0, 0.0], [4.0, 1.0, 1.0]);
    let (ends, between) = ([[1.0, 0.0, 0.0], [4.0, 0.0, 0.0]], [2.0, 0.0, 0.0]);
    let index = block.0.iter().position(|it| ends.iter().all(|end| it.contains(end))).unwrap();
    let whole = block.0.remove(index);
    block.0.extend(ends.map(|end| whole.map(|corner| if corner == end { between } else { corner })));
    block.0.extend([[ends[0], between, ends[1]], [ends[0], ends[0], ends[1]], [between; 3]]);
    assert_holds(&block.and(Soup::block([-3.0; 3], [-1.0, 3.0, 3.0])), &[(ORIGIN, false), ([2.0, 0.5, 0.5], true)]);
}
