//! What someone with no account sees in a browser.

use std::io::Cursor;

use abeam_protocol::api::{BuoyKind, Placement, Visibility};
use abeam_testkit::WebService;
use image::{ImageFormat, RgbImage};
use serde_json::json;

use super::browser::Browser;
use super::hand::Hand;
use super::*;
use crate::club::*;
use crate::pictures::{differences, mean};

#[tokio::test]
async fn a_share_link_opens_on_a_phone_with_no_login_until_it_is_revoked() {
    let club = club_with_app();
    let ana = club.member("ana").await;
    for name in ["Tern", "Secret"] {
        let boat = ana.launch_simulated(name, Visibility::Private).await.id;
        ana.place_boat(boat, &Placement::new(41.35, 2.24)).await.unwrap();
    }
    let skipper = Browser::open(&club.url.join(&format!("/{OFFSHORE}")), LAPTOP);
    skipper.log_in("ana", false);
    skipper.tap(&["My boats", "Tern", "Share links", "Make a link"]);
    let phone = Browser::start(PHONE, &[]);
    let sharp = json!({"width": 390, "height": 844, "deviceScaleFactor": 2, "mobile": true});
    phone.call("Emulation.setDeviceMetricsOverride", sharp);
    phone.go_to(&skipper.sees("/s/").name);

    phone.sees("Tern, simulated · 1 boat");
    assert_eq!(phone.sees("The sea in 3D").rect[2..], PHONE);
    phone.sees("Speed, ");
    phone.check_targets(PHONE[0]);
    let first = phone.picture();
    phone.until("the sea to move", |_| {
        (differences(&first, &phone.keep_picture("phone-link")) > 5000).then_some(())
    });
    for hidden in ["Log in", "My boats", "Turn to port", "Secret"] {
        phone.sees_no(hidden);
    }

    phone.tap(&["Show the chart"]);
    phone.until("the address", |_| phone.address().ends_with("#chart=14.0").then_some(()));
    phone.fingers("touchStart", &[[155, 300], [235, 300]]);
    for spread in [40, 60, 80, 80] {
        phone.settle();
        phone.fingers("touchMove", &[[195 - spread, 300], [195 + spread, 300]]);
    }
    phone.fingers("touchEnd", &[]);
    phone.until("a pinch to zoom", |_| phone.address().ends_with("#chart=15.0").then_some(()));

    skipper.tap(&["Back", "Revoke"]);
    phone.sees("This link has ended");
    phone.sees_no("Tern");
    phone.go_to(&phone.address());
    phone.reads("Ask the skipper for a new one");
}

#[tokio::test]
async fn the_chart_shows_credited_tiles_over_the_coast_and_the_address_holds_the_view() {
    let tiles = WebService::start(|path| {
        let mut file = Cursor::new(Vec::new());
        RgbImage::from_pixel(256, 256, [10, 200, 90].into())
            .write_to(&mut file, ImageFormat::Png)
            .unwrap();
        if path.starts_with("/map/14/") { (200, file.into_inner()) } else { (404, Vec::new()) }
    });
    let [map, marks] =
        ["map", "marks"].map(|name| format!("{}/{name}/{{z}}/{{x}}/{{y}}.png", tiles.url));
    let flags = [
        "--web",
        &bundle(),
        "--weather",
        "off",
        "--elevation-url",
        "off",
        "--chart-url",
        &map,
        "--seamark-url",
        &marks,
    ];
    let club = Club::open(&flags);
    let ana = club.member("ana").await;
    for at in ["41.3500,2.2400", "41.3502,2.2404", "41.3498,2.2405"] {
        ana.drop_buoy(at, BuoyKind::Anchorage).await;
    }
    let laptop = Browser::open(&club.url.join(&format!("/{OFFSHORE}")), LAPTOP);
    let shows = |x, colour: [u8; 3]| {
        laptop.until("a colour", |_| {
            laptop.picture()[(x, 260)]
                .0
                .iter()
                .zip(colour)
                .all(|(a, b)| a.abs_diff(b) < 3)
                .then_some(())
        })
    };
    laptop.sees("© OpenStreetMap contributors");
    laptop.sees("© OpenSeaMap");
    [20, 1000].into_iter().for_each(|x| shows(x, [10, 200, 90]));
    let asked = tiles.requests();
    assert!(
        asked.contains(&"/map/14/8293/6121.png".into()) && asked.len() <= 2 * 6 * 4,
        "only what is in view: {asked:?}"
    );

    laptop.tap(&["3 buoys"]);
    laptop.sees_no("3 buoys");
    laptop.press("/");
    laptop.write("39°34.0′N 2°38.0′E");
    laptop.press("Enter");
    laptop
        .until("the address", |_| laptop.address().ends_with("&at=39.56667,2.63333").then_some(()));

    // Where the server has no tiles, the coast shows.
    laptop.call("Page.navigate", json!({"url": club.url.join("/#chart=11&at=41.37,2.21")}));
    shows(150, [0xf5, 0xed, 0xd3]);
    shows(900, [0xd3, 0xe8, 0xf4]);
    laptop.press("?");
    laptop.sees("Switch between the chart and 3D");
    // As a screen reader presses it.
    laptop.evaluate("[...document.querySelectorAll('[role=button]')].find(it => it.textContent == 'Close').click()");
    laptop.sees_no("Switch between the chart and 3D");
}

#[tokio::test]
async fn webgpu_is_used_where_it_is_offered_and_draws_the_same_sea() {
    let club = club_with_app();
    let webgpu = [
        "--use-angle=swiftshader",
        "--enable-unsafe-webgpu",
        "--use-webgpu-adapter=swiftshader",
        "--enable-features=Vulkan",
        "--use-vulkan=swiftshader",
    ];
    let [webgl2, webgpu] = [("webgl2", &[][..]), ("webgpu", &webgpu)].map(|(context, flags)| {
        let phone = Browser::start(PHONE, flags);
        phone.go_to(&club.url.join("/embed#camera=overhead&at=40,5"));
        phone.tap(&["Weather"]);
        phone.tap_at(phone.reach("Time by the sun").middle(), 1);
        phone.sees("Time by the sun, 1");
        phone.tap(&["Close"]);
        phone.reach("Camera");
        assert_eq!(phone.evaluate(&format!("!!sea.getContext('{context}')")), true);
        mean(&phone.keep_picture(context), 200..500)
    });
    assert!(
        (0..3).all(|it| webgl2[it].abs_diff(webgpu[it]) < 16) && webgpu[2] > webgpu[0] + 30,
        "{webgl2:?} {webgpu:?}"
    );
}

#[test]
fn lost_or_missing_graphics_get_a_plain_message() {
    let club = club_with_app();
    let without = Browser::start(PHONE, &["--disable-3d-apis"]);
    without.go_to(&club.url.to_string());
    without.reads("Abeam needs WebGL2 or WebGPU");
    drop(without);

    let phone = Browser::open(&club.url.join(&format!("/{OFFSHORE}")), PHONE);
    phone.sees("The chart");
    for size in [[844, 390], [40, 40], PHONE] {
        phone.resize(size);
        phone.until("the new size", |all| all.iter().any(|it| it.rect[2..] == size).then_some(()));
    }
    phone.evaluate("window.isOld = true; document.querySelector('canvas').getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()");
    phone.until("it to be offered or made again", |_| {
        phone.evaluate("document.querySelector('#again:not([hidden])')?.click()");
        (phone.evaluate("!window.isOld") == true).then_some(())
    });
    phone.sees("The chart");
    assert!(phone.address().ends_with("#chart=14.0&at=41.35000,2.24000"));
}
