//! Where everything goes. On a wide screen a page stands at the left, and on a narrow one it rises
//! from the foot.

use eframe::egui::{Align2, Rect, Vec2, vec2};

use crate::pages::PageHeight;
use crate::ui::{CONTROL, GAP};

const NARROW: f32 = 640.0;
const PAGE_WIDTH: f32 = 380.0;
const DOCK_HEIGHT: f32 = 60.0;
const DOCK_ITEM: f32 = 76.0;
const INSTRUMENTS: Vec2 = vec2(400.0, 62.0);
const HELM: Vec2 = vec2(380.0, 56.0);
const STATUS_WIDTH: f32 = 190.0;
/// The size of the timeline with its buttons beside the scrubber, and with them under it.
const TIMELINE: [Vec2; 2] = [vec2(760.0, 56.0), vec2(420.0, 92.0)];
pub(super) const BOARD_ROW: f32 = 24.0;

/// Where each part of the screen is in this frame.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub is_narrow: bool,
    /// Whether a page leaves nothing else to see.
    pub is_hidden: bool,
    /// What the sea or the chart fills.
    pub picture: Rect,
    /// The part of the picture that no page covers.
    pub clear: Rect,
    /// The part of the picture for the chart to fit things in, which leaves out the controls of a
    /// race.
    pub open: Rect,
    /// The most that a page may take.
    pub page: Rect,
    pub status: Rect,
    /// The first of the buttons that run leftwards along the top.
    pub corner: Rect,
    pub instruments: Option<Rect>,
    pub dock: Option<Rect>,
    pub helm: Option<Rect>,
    /// A race has a timeline and a leaderboard, and a trip has only the timeline.
    pub timeline: Option<Rect>,
    pub board: Option<Rect>,
    pub inset: Rect,
    /// The first of the buttons that run upwards from the inset.
    pub tool: Rect,
    pub scale: Rect,
    pub credits: Rect,
}

/// What the layout must make room for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LayoutInputs {
    /// The height of the page that is open.
    pub page: Option<PageHeight>,
    pub is_page_raised: bool,
    pub dock_items: usize,
    pub has_helm: bool,
    /// How many boats are entered in the race that is being watched.
    pub racers: usize,
    pub has_timeline: bool,
    pub has_inset: bool,
    pub credits_height: f32,
}

impl Layout {
    pub(crate) fn new(screen: Rect, inputs: LayoutInputs) -> Self {
        let is_narrow = screen.width() < NARROW;
        let put = |align: Align2, size: Vec2, within: Rect| {
            align.align_size_within_rect(size.min(within.size()), within)
        };
        let mut picture = screen;
        let mut clear = screen;
        let mut page = put(Align2::LEFT_TOP, vec2(PAGE_WIDTH, f32::INFINITY), screen.shrink(GAP));
        match inputs.page {
            Some(height) if is_narrow => {
                let share = if height == PageHeight::Low { 0.42 } else { 0.58 };
                clear.max.y = (screen.bottom() - share * screen.height()).round();
                // The picture goes on behind the page's round corners.
                picture.max.y = clear.max.y + 16.0;
                page = screen.with_min_y(if inputs.is_page_raised {
                    screen.top() + 2.0 * GAP
                } else {
                    clear.max.y
                });
            }
            Some(_) => clear.min.x = page.right(),
            None => {}
        }
        let is_cramped = clear.width() < 800.0;
        let is_covered = is_narrow && inputs.page.is_some();
        let credits = put(Align2::RIGHT_BOTTOM, vec2(f32::INFINITY, inputs.credits_height), clear);
        let mut free = clear.shrink(GAP).with_max_y(credits.top() - 4.0);
        // What is centred stays in the middle of the screen while it can, so that a page does not
        // move it.
        let centred = |align, size: Vec2, within: Rect| {
            let rect = put(align, size, within);
            rect.translate(vec2(
                (screen.center().x - rect.center().x).max(within.left() - rect.left()),
                0.0,
            ))
        };

        let top = if is_cramped { free.with_min_y(free.top() + CONTROL + GAP) } else { free };
        let has_instruments = !is_covered && (!is_cramped || screen.height() > 500.0);
        let between = top.shrink2(vec2(if is_cramped { 0.0 } else { STATUS_WIDTH + GAP }, 0.0));
        let dock_size = vec2(
            if is_narrow { f32::INFINITY } else { DOCK_ITEM * inputs.dock_items as f32 },
            DOCK_HEIGHT,
        );
        let mut dock = (!is_covered).then(|| centred(Align2::CENTER_BOTTOM, dock_size, free));
        let above = |under: Rect, size| {
            centred(Align2::CENTER_BOTTOM, size, free.with_max_y(under.top() - GAP))
        };
        let timeline_size = TIMELINE[usize::from(free.width() < 560.0)];
        let timeline = dock
            .filter(|_| inputs.has_timeline && (inputs.page.is_none() || screen.height() > 500.0))
            .map(|dock| above(dock, timeline_size));
        let has_helm = inputs.has_helm && (timeline.is_none() || screen.height() > 600.0);
        let mut helm = timeline.or(dock).filter(|_| has_helm).map(|under| above(under, HELM));
        // On a phone that is held sideways, one above the other would hide the boat.
        if screen.height() < 500.0 && free.width() > HELM.x + GAP + dock_size.x && helm.is_some() {
            helm = Some(put(Align2::LEFT_BOTTOM, HELM, free));
            dock = Some(put(Align2::RIGHT_BOTTOM, dock_size, free));
        }

        let inset_size = match screen.size().min_elem() {
            _ if !inputs.has_inset || is_covered => Vec2::splat(CONTROL),
            ..600.0 => Vec2::splat(92.0),
            _ => vec2(216.0, 150.0),
        };
        if let Some(under) = [helm, timeline, dock]
            .into_iter()
            .flatten()
            .find(|control| control.right() + GAP > free.right() - inset_size.x)
        {
            free.max.y = under.top() - GAP;
        }
        let inset = put(Align2::RIGHT_BOTTOM, inset_size, free);
        let foot = || [helm, timeline, dock].into_iter().flatten();
        let under_scale =
            foot().find(|control| control.left() < clear.left() + 140.0).unwrap_or(credits);

        let status = put(Align2::LEFT_TOP, vec2(STATUS_WIDTH, CONTROL), free);
        let instruments =
            has_instruments.then(|| centred(Align2::CENTER_TOP, INSTRUMENTS, between));
        let board = Some(inputs.racers).filter(|_| inputs.page.is_none()).and_then(|racers| {
            let top = instruments
                .filter(|instruments| instruments.left() < status.right() + GAP)
                .unwrap_or(status)
                .bottom()
                + GAP;
            let room = foot().next()?.top() - 4.0 * GAP - top;
            let rows = racers.min(if is_narrow { 4 } else { 10 }).min((room / BOARD_ROW) as usize);
            let size = vec2(STATUS_WIDTH, (BOARD_ROW * rows as f32 + 8.0).max(CONTROL));
            (rows > 0).then(|| Rect::from_min_size([status.left(), top].into(), size))
        });
        let ceiling = board.filter(|_| is_narrow).unwrap_or(status).bottom();
        let open = timeline
            .filter(|timeline| timeline.top() - ceiling > 150.0)
            .map_or(clear, |timeline| {
                clear.with_max_y(timeline.top() + CONTROL).with_min_y(ceiling - CONTROL)
            });
        Self {
            open,
            status,
            instruments,
            timeline,
            board,
            scale: Align2::LEFT_BOTTOM.anchor_size(
                [clear.left() + 1.5 * GAP, under_scale.top() - GAP].into(),
                vec2(110.0, 20.0),
            ),

            corner: put(Align2::RIGHT_TOP, Vec2::splat(CONTROL), free),

            tool: Align2::RIGHT_BOTTOM
                .anchor_size(inset.right_top() - vec2(0.0, GAP), Vec2::splat(CONTROL)),
            is_hidden: is_covered && inputs.is_page_raised,
            is_narrow,
            picture,
            clear,
            page,
            dock,
            helm,
            inset,
            credits,
        }
    }

    /// Returns roughly what the controls cover, for labels to keep clear of.
    pub(crate) fn taken(&self) -> Vec<Rect> {
        let corner = self.corner.with_min_x(self.corner.left() - CONTROL - GAP);
        let tools = self.tool.with_min_y(self.tool.top() - 2.0 * (CONTROL + GAP));
        let with_dock = self.dock.into_iter().flat_map(|dock| [dock, corner, tools]);
        let sometimes = [self.instruments, self.helm, self.timeline, self.board]
            .into_iter()
            .flatten()
            .chain(with_dock);
        sometimes.chain([self.status, self.inset, self.scale, self.credits]).collect()
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::Pos2;

    use super::*;

    #[test]
    fn no_two_controls_overlap_on_any_usual_screen() {
        for size in [(320, 568), (390, 844), (844, 390), (768, 1024), (1280, 720), (1920, 1080)] {
            let pages = [None, Some(PageHeight::Low), Some(PageHeight::Half)];
            for (page, racers) in pages.into_iter().flat_map(|page| [(page, 0), (page, 35)]) {
                let screen = Rect::from_min_size(Pos2::ZERO, vec2(size.0 as f32, size.1 as f32));
                let inputs = LayoutInputs {
                    page,
                    is_page_raised: false,
                    dock_items: if racers > 0 { 6 } else { 7 },
                    has_timeline: racers > 0,
                    racers,
                    has_helm: true,
                    has_inset: true,
                    credits_height: 18.0,
                };
                let layout = Layout::new(screen, inputs);
                let sometimes = [
                    layout.instruments,
                    layout.dock,
                    layout.helm,
                    layout.timeline,
                    layout.board,
                    page.map(|_| layout.page),
                ]
                .into_iter()
                .flatten();
                let all: Vec<_> = sometimes
                    .chain([
                        layout.status,
                        layout.corner,
                        layout.inset,
                        layout.tool,
                        layout.credits,
                    ])
                    .collect();
                for (index, rect) in all.iter().enumerate() {
                    assert!(screen.contains_rect(*rect), "{size:?} {page:?} {rect}");
                    let clash =
                        all[..index].iter().find(|other| other.intersects(rect.shrink(0.5)));
                    assert_eq!(clash, None, "{size:?} {page:?} {rect}");
                }
            }
        }
    }
}
