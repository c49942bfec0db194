use std::f64::consts::PI;

use crate::building::*;

const CUBE: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn corner(number: usize, low: f64, high: f64) -> [f64; 3] {
    [1, 2, 4].map(|bit| if number & bit == 0 { low } else { high })
}

/// Every other face is wound the wrong way.
fn cube_faces(low: f64, high: f64) -> String {
    list(CUBE.iter().zip(["T", "F"].iter().cycle()).map(|(face, sense)| {
        let points = list(face.map(|number| point(&corner(number, low, high))));
        format!("{{IFCFACE(({{IFCFACEOUTERBOUND({{IFCPOLYLOOP({points})}},.{sense}.)}}))}}")
    }))
}

#[test]
fn faceted_shells_in_any_winding() {
    let [outer, inner] =
        [(0., 10.), (4., 6.)].map(|(low, high)| format!("{{IFCCLOSEDSHELL({})}}", cube_faces(low, high)));
    Element::new(format!("{{IFCFACETEDBREP({outer})}}")).has(1000.0, 600.0);
    Element::new(format!("{{IFCFACETEDBREPWITHVOIDS({outer},({inner}))}}")).has(992.0, 624.0);
    Element::new(format!("{{IFCSHELLBASEDSURFACEMODEL(({outer}))}}")).has(1000.0, 600.0);
    let faces = cube_faces(0., 10.);
    Element::new(format!("{{IFCFACEBASEDSURFACEMODEL(({{IFCCONNECTEDFACESET({faces})}}))}}")).has(1000.0, 600.0);
}

#[test]
fn a_void_outside_its_solid_is_a_further_piece() {
    let [outer, apart] =
        [(0., 10.), (14., 16.)].map(|(low, high)| format!("{{IFCCLOSEDSHELL({})}}", cube_faces(low, high)));
    let measured = Element::new(format!("{{IFCFACETEDBREPWITHVOIDS({outer},({apart}))}}")).measure();
    measured.assert_near("volume_mm3", 1008.0);
    assert!(measured.warnings.contains("has a void that does not lie in it"), "{}", measured.warnings);
}

#[test]
fn face_sets_with_renumbered_points_and_holes() {
    let points = list((0..8).rev().map(|number| numbers(&corner(number, 0., 10.))));
    let faces =
        list(CUBE.map(|face| format!("{{IFCINDEXEDPOLYGONALFACE({})}}", list(face.map(|at| (at + 1).to_string())))));
    let cube = format!("{{IFCPOLYGONALFACESET({{IFCCARTESIANPOINTLIST3D({points},$)}},$,{faces},(8,7,6,5,4,3,2,1))}}");
    Element::new(cube).has(1000.0, 600.0);

    let points = "{IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(9.,0.,0.),(0.,9.,0.),(1.,1.,0.),(3.,1.,0.),(1.,3.,0.)),$)}";
    let holed =
        format!("{{IFCPOLYGONALFACESET({points},$,({{IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((4,6,5)))}}),$)}}");
    let sheet = Element::new(holed).measure();
    sheet.assert_near("area_mm2", 38.5);
    assert_eq!(sheet.part["closed"], false);
}

#[test]
fn an_element_whose_volume_lacks_its_open_surfaces_is_named() {
    let sheet =
        "{IFCTRIANGULATEDFACESET({IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(9.,0.,0.),(0.,9.,0.)),$)},$,$,((1,2,3)),$)}";
    let mixed = Element::new(format!("{},{sheet}", block([0.; 3], [10.; 3]))).measure();
    mixed.assert_near("volume_mm3", 1000.0);
    assert!(mixed.warnings.contains("`Sample`, 1slab: its volume leaves out its open surfaces (1)"));
}

/// A whole circle as an edge.
fn rim(radius: f64, z: f64, is_forward: bool) -> String {
    let vertex = format!("{{IFCVERTEXPOINT({})}}", point(&[radius, 0., z]));
    let edge = format!("{{IFCEDGECURVE({vertex},{vertex},{{IFCCIRCLE({},{radius:?})}},.T.)}}", at([0., 0., z]));
    let oriented = format!("{{IFCORIENTEDEDGE(*,*,{edge},.{}.)}}", if is_forward { "T" } else { "F" });
    format!("{{IFCFACEBOUND({{IFCEDGELOOP(({oriented}))}},.T.)}}")
}

/// A solid over a disk of radius 30, from the face that rises from that disk's rim and perhaps a lid of a radius.
fn advanced(surface: &str, lid: Option<f64>) -> Element {
    let face = |bounds: String, surface: &str, sense| format!("{{IFCADVANCEDFACE(({bounds}),{surface},.{sense}.)}}");
    let plane = |z| format!("{{IFCPLANE({})}}", at([0., 0., z]));
    let bounds = [rim(30., 0., true)].into_iter().chain(lid.map(|radius| rim(radius, 40., false))).collect::<Vec<_>>();
    let faces = [face(rim(30., 0., false), &plane(0.), "F"), face(bounds.join(","), surface, "T")];
    let faces = faces.into_iter().chain(lid.map(|radius| face(rim(radius, 40., true), &plane(40.), "T")));
    Element::new(format!("{{IFCADVANCEDBREP({{IFCCLOSEDSHELL({})}})}}", list(faces)))
}

#[test]
fn advanced_breps() {
    let origin = at([0.; 3]);
    let cylinder = advanced(&format!("{{IFCCYLINDRICALSURFACE({origin},30.)}}"), Some(30.));
    cylinder.has(36_000.0 * PI, 4200.0 * PI).within([-30., -30., 0.], [30., 30., 40.]);
    advanced(&format!("{{IFCSPHERICALSURFACE({origin},30.)}}"), None).has(18_000.0 * PI, 2700.0 * PI);

    let circle = format!("{{IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,{{IFCCIRCLE({},30.)}})}}", flat_at([0., 0.]));
    let extruded = format!("{{IFCSURFACEOFLINEAREXTRUSION({circle},{origin},{},40.)}}", direction(&[0., 0., 1.]));
    advanced(&extruded, Some(30.)).has(36_000.0 * PI, 4200.0 * PI);

    let (frustum, skin) = (40.0 * PI * (900.0 + 300.0 + 100.0) / 3.0, PI * (1000.0 + 40.0 * 2000_f64.sqrt()));
    let slope = format!("{{IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,{})}}", polyline(&[[30., 0., 0.], [10., 0., 40.]]));
    let axis = format!("{{IFCAXIS1PLACEMENT({},$)}}", point(&[0.; 3]));
    advanced(&format!("{{IFCSURFACEOFREVOLUTION({slope},$,{axis})}}"), Some(10.)).has(frustum, skin);

    let square = [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.], [1., 0.]];
    let controls = list(square.map(|[x, y]| list([point(&[30. * x, 30. * y, 0.]), point(&[10. * x, 10. * y, 40.])])));
    let weights = list((0..9).map(|at| numbers(&[0.5_f64.sqrt().powi(at % 2); 2])));
    let knots = "(3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.";
    let spline =
        format!("{{IFCRATIONALBSPLINESURFACEWITHKNOTS(2,1,{controls},.UNSPECIFIED.,.T.,.F.,.F.,{knots},{weights})}}");
    advanced(&spline, Some(10.)).has(frustum, skin);
}

#[test]
fn an_advanced_brep_can_be_cut() {
    let cylinder = advanced(&format!("{{IFCCYLINDRICALSURFACE({},30.)}}", at([0.; 3])), Some(30.)).items;
    let bore = block([-5., -5., 0.], [10., 10., 40.]);
    Element::new(format!("{{IFCBOOLEANRESULT(.DIFFERENCE.,{cylinder},{bore})}}")).has(36_000.0 * PI - 4000.0, None);
}

fn boundary(kind: &str, curves: &[String]) -> String {
    let segments = curves.iter().map(|curve| format!("{{IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})}}"));
    format!("{{IFC{kind}BOUNDARYCURVE({},.F.)}}", list(segments))
}

#[test]
fn surfaces_that_are_bounded_by_curves() {
    let bounded = |surface: &str, boundaries: &[String], is_implicit: &str| {
        Element::new(format!("{{IFCCURVEBOUNDEDSURFACE({surface},{},.{is_implicit}.)}}", list(boundaries.to_vec())))
    };
    let on = |surface: &str, curve: &str| [format!("{{IFCPCURVE({surface},{curve})}}")];
    let (plane, disk) =
        (format!("{{IFCPLANE({})}}", at([0., 0., 5.])), format!("{{IFCCIRCLE({},10.)}}", flat_at([20., 20.])));
    let triangle = polyline(&[[0., 0.], [100., 0.], [0., 100.], [0., 0.]]);
    let holed = [boundary("OUTER", &on(&plane, &triangle)), boundary("", &on(&plane, &disk))];
    bounded(&plane, &holed, "F").covers(5000.0 - 100.0 * PI).within([0., 0., 5.], [100., 100., 5.]);

    let drum = format!("{{IFCCYLINDRICALSURFACE({},100.)}}", at([0.; 3]));
    let gore = polyline(&[[0., 0.], [PI / 2., 0.], [0., 50.], [0., 0.]]);
    bounded(&drum, &[boundary("OUTER", &on(&drum, &gore))], "F").covers(1250.0 * PI).within([0.; 3], [100., 100., 50.]);

    // The parameters of a trimmed surface count from its corner.
    let vault = format!("{{IFCRECTANGULARTRIMMEDSURFACE({drum},1.,100.,3.,200.,.T.,.T.)}}");
    let skylight = polyline(&[[0.5, 10.], [0.5, 30.], [1.5, 30.], [1.5, 10.], [0.5, 10.]]);
    bounded(&vault, &[boundary("", &on(&vault, &skylight))], "T").covers(20_000.0 - 2000.0);

    let [helix] = on(&drum, &polyline(&[[0., 0.], [8., 600.]]));
    Element::new(format!("{{IFCSWEPTDISKSOLID({helix},5.,$,$,$)}}")).has(25.0 * PI * 1000.0, None);
}
