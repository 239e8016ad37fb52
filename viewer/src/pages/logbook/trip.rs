//! One trip: its figures, its speed, and what happened on it.

use abeam_nav::{Speed, Time};
use abeam_protocol::api::Trip;
use eframe::egui::Ui;

use super::album::TripAlbumEditorPage;
use super::film::FilmPage;
use super::rating::{WaterRatingPage, unrated};
use super::settings::TripSettingsPage;
use super::summary::{trip_or_status, trip_summary};
use crate::format::{self, Units};
use crate::net::PendingRequest;
use crate::pages::command::{Commands, Navigation};
use crate::pages::page::Page;
use crate::pages::widgets::PhotoCache;
use crate::playback::PlaybackCommand;
use crate::state::{AppState, ViewCommand};
use crate::trip::TripData;
use crate::ui::{self, Button, Palette, PlotCurve, Row, icons};

/// The plot has this many samples, which is about one for each two points of its width.
const PLOTTED: u16 = 150;

#[derive(Default)]
pub(crate) struct TripPage {
    title: Option<String>,
    photos: PhotoCache,
    ending: PendingRequest<Trip>,
}

/// A line of the log: its time, its icon, its title and its detail.
type LogLine = (Time, char, String, Option<String>);

fn entries(TripData { details, .. }: &TripData, units: Units) -> Vec<LogLine> {
    let mut all = Vec::<LogLine>::new();
    all.extend(details.stops.iter().map(|stop| {
        (
            stop.from,
            icons::ANCHOR,
            "Stopped".into(),
            Some(format::duration(stop.to.seconds_since(stop.from))),
        )
    }));
    all.extend(
        details
            .arrivals
            .iter()
            .map(|arrival| (arrival.time, icons::FLAG, format!("Reached {}", arrival.name), None)),
    );
    all.extend(details.meetings.iter().map(|meeting| {
        (
            meeting.time,
            icons::FRIENDS,
            format!("Met {}", meeting.boat.name),
            Some(format!("{}, {} off", meeting.owner, units.distance(meeting.distance_m))),
        )
    }));
    all.extend(details.buoys.iter().map(|buoy| {
        let kind = Some(buoy.content.kind);
        let time = buoy.content.observed.unwrap_or(buoy.created);
        (
            time,
            format::buoy_kind(kind).1,
            format::buoy_title(kind, buoy.content.reading().as_deref()),
            Some("A buoy".into()),
        )
    }));
    all.sort_by_key(|&(time, _, _, _)| time);
    all
}

fn weather(ui: &mut Ui, trip_data: &TripData, units: Units) {
    let all = &trip_data.details.weather;
    let range = |of: fn(&abeam_protocol::api::Conditions) -> f64| {
        all.iter()
            .map(of)
            .fold((f64::MAX, 0.0f64), |(least, most), value| (least.min(value), most.max(value)))
    };
    let Some(first) = all.first() else { return };
    let (least_kn, most_kn) = range(|conditions| conditions.weather.wind_kn);
    let [(least, _), (most, unit)] =
        [least_kn, most_kn].map(|knots| units.speed_in(Speed::from_knots(knots)));
    let wind = if most - least < 1.0 {
        format!("Wind {most:.0} {unit}")
    } else {
        format!("Wind {least:.0} to {most:.0} {unit}")
    };
    let detail = [
        Some(format!("Waves to {:.1} m", range(|conditions| conditions.sea.height_m).1)),
        (range(|conditions| conditions.weather.rain_mm_h).1 > 0.1).then(|| "rain".into()),
        Some(first.weather.wind_source.to_string().replace('_', " ")),
    ];
    Row::new(icons::WEATHER, &wind).detail(format::joined(detail)).inert(true).show(ui);
}

fn speed_plot(ui: &mut Ui, trip_data: &TripData, state: &AppState) {
    let Some((from, to)) = trip_data.track.span().filter(|(from, to)| from < to) else { return };
    let units = state.preferences.units;
    let step_s = to.seconds_since(from) / f64::from(PLOTTED);
    let points = (0..PLOTTED).map(|step| {
        let times = [0.125, 0.375, 0.625, 0.875]
            .map(|offset| from.plus_seconds(step_s * (f64::from(step) + offset)));
        let under_way = times.into_iter().filter(|&time| trip_data.stop_at(time).is_none());
        let mps: f64 = under_way
            .filter_map(|time| trip_data.track.pose_at(time))
            .map(|pose| pose.velocity.length() / 4.0)
            .sum();
        (f32::from(step) / f32::from(PLOTTED - 1), units.speed_in(Speed::from_mps(mps)).0 as f32)
    });
    let name = format!("Speed in {}", units.speed_in(Speed::default()).1);
    let [left, right] = [from, to].map(|end| state.time_zone.brief(end, state.now()));
    ui::plot(
        ui,
        "Speed",
        &[PlotCurve { name, colour: Palette::of(ui).route, points: points.collect() }],
        [&left, &right],
    );
}

impl Page for TripPage {
    fn title(&self) -> String {
        self.title.clone().unwrap_or("Trip".into())
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let has_just_ended = self.ending.take().is_some();
        let Some(trip_data) = trip_or_status(ui, state) else { return };
        let details = &trip_data.details;
        let units = state.preferences.units;
        let zone = state.time_zone;
        let id = details.trip.id;
        let is_own = state.account().is(&details.trip.owner);
        let mut next = None::<Box<dyn Page>>;
        self.title = Some(trip_data.title());

        let figures = details.trip.figures.clone().unwrap_or_default();
        let speed = |knots| units.speed(Speed::from_knots(knots));
        ui::hint(
            ui,
            &format::joined([
                Some(details.trip.boat.name.clone()),
                Some(trip_summary(&details.trip, state)),
            ]),
        );
        Row::new(
            icons::TIMER,
            &format!(
                "{} in {}",
                units.distance(figures.distance_m),
                format::duration(figures.under_way_s)
            ),
        )
        .detail(format::joined([
            Some(format!("Mean {}", speed(figures.mean_speed_kn))),
            figures.top_speed_kn.map(|knots| format!("top {}", speed(knots))),
        ]))
        .inert(true)
        .show(ui);
        weather(ui, trip_data, units);
        self.ending.show_error(ui);
        if is_own
            && details.trip.under_way
            && Button::plain("End the trip")
                .icon(icons::STOP)
                .enabled(self.ending.is_idle())
                .show(ui)
        {
            self.ending.send(state.relay(), |api| async move { api.end_trip(id).await });
        }
        let to_rate = unrated(trip_data).len() * usize::from(is_own);
        let offer = Row::new(icons::WATER, "Rate the water")
            .detail(format!("At {}, for other sailors", format::count(to_rate, "stop")));
        if to_rate > 0
            && (has_just_ended
                || !details.trip.under_way && offer.colour(Palette::of(ui).accent).show(ui))
        {
            next = Some(Box::new(WaterRatingPage::default()));
        }
        speed_plot(ui, trip_data, state);
        if is_own && Row::new(icons::PHOTO, "Add photos and notes").show(ui) {
            next = Some(Box::new(TripAlbumEditorPage::default()));
        }
        if is_own && Row::new(icons::SHARE, "Share, rename or delete").show(ui) {
            next = Some(Box::new(TripSettingsPage::of(&details.trip)));
        }

        let mut wanted = None;
        for (time, icon, what, more) in entries(trip_data, units) {
            let detail = format::joined([Some(zone.brief(time, state.now())), more]);
            wanted = wanted.or(Row::new(icon, &what).detail(detail).show(ui).then_some(time));
        }
        for note in &details.notes {
            ui::caption(ui, &zone.brief(note.time, state.now()));
            ui::paragraph(ui, &note.text);
        }
        for photo in &details.photos {
            self.photos.show(ui, std::slice::from_ref(&photo.photo), state.relay());
            ui::hint(
                ui,
                &format::joined([
                    Some(photo.caption.clone()).filter(|caption| !caption.is_empty()),
                    photo.taken.map(|taken| zone.brief(taken, state.now())),
                ]),
            );
        }
        if let Some(page) = next {
            commands.add(Navigation::Push(page));
        }
        if let Some(time) = wanted {
            commands.add(PlaybackCommand::Seek(time));
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let playback = state.mode.playback();
        let has_track = playback.is_some();
        let buttons = [
            Button::plain("Replay in 3D").icon(icons::PLAY),
            Button::primary("Make a film").icon(icons::DIRECTOR),
        ];
        let [replays, films] = ui::buttons(ui, buttons.map(|button| button.enabled(has_track)));
        if let Some(boat) =
            state.mode.trip_data().map(|trip| trip.details.trip.boat.id).filter(|_| replays)
        {
            if playback.is_some_and(|playback| playback.timeline.is_paused()) {
                commands.add(PlaybackCommand::PlayOrPause);
            }
            commands.add(ViewCommand::Follow(boat));
            commands.add(ViewCommand::ShowChart(false));
            commands.close_pages();
        }
        if films {
            commands.push_page(FilmPage::default());
        }
    }
}
