//! A few friends' boats, which the relay sails round a triangle off Barcelona.

use abeam_client::Api;
use abeam_nav::LatLon;
use abeam_nav::weather::Wind;
use abeam_protocol::api::{
    Colour, HelmOrder, Model, NewBoat, NewRoute, Placement, Propulsion, RouteActivation,
    Visibility, Waypoint,
};

use crate::{Result, START};

const LEG_M: f64 = 900.0;
/// Each boat's name, model and hull colour. The first is the skipper's own.
const FLEET: [(&str, Model, [u8; 3]); 7] = [
    ("Garbí", Model::Sloop, [22, 52, 120]),
    ("Tramuntana", Model::Racer, [176, 34, 32]),
    ("Xaloc", Model::Catamaran, [236, 236, 230]),
    ("Llevant", Model::Sloop, [14, 104, 84]),
    ("Mestral", Model::Racer, [36, 150, 196]),
    ("Gregal", Model::Dinghy, [228, 168, 36]),
    ("Migjorn", Model::Llaut, [236, 236, 230]),
];

pub(crate) async fn launch_all(skipper: &Api, club: &Api, wind: Wind) -> Result<()> {
    for place in 0..FLEET.len() {
        launch(if place == 0 { skipper } else { club }, place, wind).await?;
    }
    Ok(())
}

async fn launch(owner: &Api, place: usize, wind: Wind) -> Result<()> {
    let (name, model, paint) = FLEET[place];
    let mut boat = NewBoat::new(name);
    (boat.look.model, boat.look.hull_colour) = (Some(model), Some(Colour(paint)));
    boat.look.sail_number = Some(format!("ESP {}", 2041 + 317 * place));
    (boat.visibility, boat.simulated) = (Some(Visibility::Public), true);
    let boat = owner.create_boat(&boat).await?.id;

    // Each boat has the triangle to itself, a little way from the next, so that none sails through another.
    let start: LatLon = START.parse()?;
    let reach = wind.from.turned(70.0);
    let fanned = reach.turned(30.0 + 70.0 * ((0.5 + place as f64 * 0.618).fract() - 0.5));
    let start = start.travel(fanned, 28.0 * place as f64);
    let marks = [
        ("Gybe mark", start.travel(reach, LEG_M)),
        ("Windward", start.travel(wind.from.turned(10.0), LEG_M)),
        ("Leeward", start),
    ];
    let marks = marks.map(|(name, at)| Waypoint::new(at.lat(), at.lon(), name));
    let route =
        owner.create_route(&NewRoute::new(format!("Triangle for {name}"), marks.into())).await?;

    let mut placement = Placement::new(start.lat(), start.lon());
    placement.heading_deg = Some(reach.degrees());
    if model == Model::Llaut {
        (placement.propulsion, placement.throttle) = (Some(Propulsion::Motor), Some(0.3));
    }
    owner.place_boat(boat, &placement).await?;
    let (mut activation, mut order) = (RouteActivation::new(route.id), HelmOrder::new());
    (activation.repeat, order.autopilot) = (true, Some(true));
    owner.activate_route(boat, &activation).await?;
    owner.steer_boat(boat, &order).await?;
    Ok(())
}
