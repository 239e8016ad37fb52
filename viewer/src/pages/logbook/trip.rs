//! One trip: its figures, its speed, and what happened on it.

use abeam_nav::{Speed, Time};
use abeam_protocol::api::Trip;
use eframe::egui::Ui;

use super::FilmPage;
use super::album::Album;
use super::manage::Manage;
use super::rating::{Rating, unrated};
use crate::app::{Bridge, Errand};
use crate::pages::Page;
use crate::pages::photos::Photos;
use crate::trip::Voyage;
use crate::ui::{self, Button, Curve, Palette, Row, icons};
use crate::words::{self, Units};

/// About one for each two points of the plot's width.
const PLOTTED: u16 = 150;

#[derive(Default)]
pub struct TripPage {
    title: Option<String>,
    photos: Photos,
    ending: Errand<Trip>,
}

/// A line of the log: when, an icon, what, and more.
type Entry = (Time, char, String, Option<String>);

fn entries(Voyage { story, .. }: &Voyage, units: Units) -> Vec<Entry> {
    let mut all = Vec::<Entry>::new();
    all.extend(story.stops.iter().map(|it| {
        (
            it.from,
            icons::ANCHOR,
            "Stopped".into(),
            Some(words::duration(it.to.seconds_since(it.from))),
        )
    }));
    all.extend(
        story
            .arrivals
            .iter()
            .map(|it| (it.time, icons::FLAG, format!("Reached {}", it.name), None)),
    );
    all.extend(story.meetings.iter().map(|it| {
        (
            it.time,
            icons::FRIENDS,
            format!("Met {}", it.boat.name),
            Some(format!("{}, {} off", it.owner, units.distance(it.distance_m))),
        )
    }));
    all.extend(story.buoys.iter().map(|it| {
        let (kind, time) = (Some(it.content.kind), it.content.observed.unwrap_or(it.created));
        (
            time,
            words::buoy_kind(kind).1,
            words::buoy_title(kind, it.content.reading().as_deref()),
            Some("A buoy".into()),
        )
    }));
    all.sort_by_key(|it| it.0);
    all
}

fn weather(ui: &mut Ui, voyage: &Voyage, units: Units) {
    let all = &voyage.story.weather;
    let range = |of: fn(&abeam_protocol::api::Conditions) -> f64| {
        all.iter()
            .map(of)
            .fold((f64::MAX, 0.0f64), |(least, most), it| (least.min(it), most.max(it)))
    };
    let Some(first) = all.first() else { return };
    let (least_kn, most_kn) = range(|it| it.weather.wind_kn);
    let [(least, _), (most, unit)] =
        [least_kn, most_kn].map(|it| units.speed_in(Speed::from_knots(it)));
    let wind = if most - least < 1.0 {
        format!("Wind {most:.0} {unit}")
    } else {
        format!("Wind {least:.0} to {most:.0} {unit}")
    };
    let detail = [
        Some(format!("Waves to {:.1} m", range(|it| it.sea.height_m).1)),
        (range(|it| it.weather.rain_mm_h).1 > 0.1).then(|| "rain".into()),
        Some(first.weather.wind_source.to_string().replace('_', " ")),
    ];
    Row::new(icons::WEATHER, &wind).detail(words::joined(detail)).inert(true).show(ui);
}

fn speed_plot(ui: &mut Ui, voyage: &Voyage, bridge: &Bridge) {
    let Some((from, to)) = voyage.track.span().filter(|it| it.0 < it.1) else { return };
    let (units, step_s) = (bridge.preferences.units, to.seconds_since(from) / f64::from(PLOTTED));
    let points = (0..PLOTTED).map(|step| {
        let times = [0.125, 0.375, 0.625, 0.875]
            .map(|it| from.plus_seconds(step_s * (f64::from(step) + it)));
        let under_way = times.into_iter().filter(|&it| voyage.stop_at(it).is_none());
        let mps: f64 = under_way
            .filter_map(|it| voyage.track.pose_at(it))
            .map(|it| it.velocity.length() / 4.0)
            .sum();
        (f32::from(step) / f32::from(PLOTTED - 1), units.speed_in(Speed::from_mps(mps)).0 as f32)
    });
    let name = format!("Speed in {}", units.speed_in(Speed::default()).1);
    let [left, right] = [from, to].map(|it| bridge.device.zone().brief(it, bridge.now));
    ui::plot(
        ui,
        "Speed",
        &[Curve { name, colour: Palette::of(ui).route, points: points.collect() }],
        [&left, &right],
    );
}

impl Page for TripPage {
    fn title(&self) -> String {
        self.title.clone().unwrap_or("Trip".into())
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let has_just_ended = self.ending.take().is_some();
        let Some(voyage) = super::voyage(ui, bridge) else { return };
        let (story, units, zone) = (&voyage.story, bridge.preferences.units, bridge.device.zone());
        let (id, is_own, mut next) =
            (story.trip.id, bridge.account.is(&story.trip.owner), None::<Box<dyn Page>>);
        self.title = Some(voyage.title());

        let figures = story.trip.figures.clone().unwrap_or_default();
        let speed = |knots| units.speed(Speed::from_knots(knots));
        ui::hint(
            ui,
            &words::joined([
                Some(story.trip.boat.name.clone()),
                Some(super::summary(&story.trip, bridge)),
            ]),
        );
        Row::new(
            icons::TIMER,
            &format!(
                "{} in {}",
                units.distance(figures.distance_m),
                words::duration(figures.under_way_s)
            ),
        )
        .detail(words::joined([
            Some(format!("Mean {}", speed(figures.mean_speed_kn))),
            figures.top_speed_kn.map(|it| format!("top {}", speed(it))),
        ]))
        .inert(true)
        .show(ui);
        weather(ui, voyage, units);
        self.ending.show_error(ui);
        if is_own
            && story.trip.under_way
            && Button::plain("End the trip")
                .icon(icons::STOP)
                .enabled(self.ending.is_idle())
                .show(ui)
        {
            self.ending.send(&bridge.remote, |api| async move { api.end_trip(id).await });
        }
        let to_rate = unrated(voyage).len() * usize::from(is_own);
        let offer = Row::new(icons::WATER, "Rate the water")
            .detail(format!("At {}, for other sailors", words::count(to_rate, "stop")));
        if to_rate > 0
            && (has_just_ended
                || !story.trip.under_way && offer.colour(Palette::of(ui).accent).show(ui))
        {
            next = Some(Box::new(Rating::default()));
        }
        speed_plot(ui, voyage, bridge);
        if is_own && Row::new(icons::PHOTO, "Add photos and notes").show(ui) {
            next = Some(Box::new(Album::default()));
        }
        if is_own && Row::new(icons::SHARE, "Share, rename or delete").show(ui) {
            next = Some(Box::new(Manage::of(&story.trip)));
        }

        let mut wanted = None;
        for (time, icon, what, more) in entries(voyage, units) {
            let detail = words::joined([Some(zone.brief(time, bridge.now)), more]);
            wanted = wanted.or(Row::new(icon, &what).detail(detail).show(ui).then_some(time));
        }
        for note in &story.notes {
            ui::caption(ui, &zone.brief(note.time, bridge.now));
            ui::paragraph(ui, &note.text);
        }
        for photo in &story.photos {
            self.photos.show(ui, std::slice::from_ref(&photo.photo), &bridge.remote);
            ui::hint(
                ui,
                &words::joined([
                    Some(photo.caption.clone()).filter(|it| !it.is_empty()),
                    photo.taken.map(|it| zone.brief(it, bridge.now)),
                ]),
            );
        }
        bridge.turns.extend(next.map(crate::app::Turn::Push));
        if let Some((time, deck)) = wanted.zip(bridge.deck()) {
            deck.timeline.seek(time);
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let has_track = bridge.deck().is_some();
        let buttons = [
            Button::plain("Replay in 3D").icon(icons::PLAY),
            Button::primary("Make a film").icon(icons::DIRECTOR),
        ];
        let [replays, films] = ui::buttons(ui, buttons.map(|it| it.enabled(has_track)));
        if let Some(boat) = bridge.voyage().map(|it| it.story.trip.boat.id).filter(|_| replays) {
            bridge
                .deck()
                .into_iter()
                .filter(|it| it.timeline.is_paused())
                .for_each(|mut it| it.play_or_pause());
            bridge.sight.follow(boat);
            bridge.sight.show_chart(false);
            bridge.close();
        }
        if films {
            bridge.push(FilmPage::default());
        }
    }
}
