//! The textures that one picture is drawn through.

use wgpu::{TextureFormat, TextureUsages};

use crate::Quality;

/// The shaders map tones and encode sRGB themselves.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// In the order that they are drawn. `frame.wgsl` binds them in this order, all but the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sheet {
    /// Depth, as the sun sees it.
    Shadow,
    /// From above: where land has been cleared away.
    Clearings,
    /// From above: how boats raise, lower, whiten and stir the water.
    Wakes,
    /// The clouds in the picture, at less than its size.
    Clouds,
    /// The whole sky for reflections, and below that the same with its clouds evened out.
    Dome,
    /// Boats and land, upside down.
    Mirror,
    /// What is seen of hulls through the surface.
    Below,
    Scene,
    /// The scene's brightest parts, blurred a little and then a lot.
    Glow,
    Halo,
    Picture,
}

impl Sheet {
    pub const ALL: [Self; 11] = {
        use Sheet::*;
        [Shadow, Clearings, Wakes, Clouds, Dome, Mirror, Below, Scene, Glow, Halo, Picture]
    };

    pub fn has_depth(self) -> bool {
        matches!(self, Self::Shadow | Self::Mirror | Self::Below | Self::Scene)
    }

    fn size(self, picture: [u32; 2], quality: Quality) -> [u32; 2] {
        let part = |divisor: u32| picture.map(|side| side.div_ceil(divisor));
        match self {
            Self::Shadow => [quality.pick(1, 1024, 2048); 2],
            Self::Clearings => [512; 2],
            Self::Wakes => [quality.pick(384, 768, 1024); 2],
            Self::Clouds => part(quality.pick(3, 2, 2)),
            Self::Dome => quality.pick([128, 64], [256, 128], [512, 256]),
            Self::Scene | Self::Picture => picture,
            _ if quality == Quality::Low => [1; 2],
            Self::Mirror | Self::Below => part(2),
            Self::Glow => part(4),
            Self::Halo => part(12),
        }
    }
}

/// What a device can draw light into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Medium {
    pub quality: Quality,
    /// Where half floats cannot be drawn to, the same compressed values go into eight bits.
    pub has_floats: bool,
}

impl Medium {
    pub fn of(adapter: &wgpu::Adapter, quality: Quality) -> Self {
        use wgpu::TextureFormatFeatureFlags as Flags;
        let floats = adapter.get_texture_format_features(TextureFormat::Rgba16Float);
        let has_floats = floats.allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
            && floats
                .flags
                .contains(Flags::BLENDABLE | Flags::MULTISAMPLE_X4 | Flags::MULTISAMPLE_RESOLVE);
        Self { quality, has_floats }
    }

    pub fn format(self, sheet: Sheet) -> TextureFormat {
        match sheet {
            Sheet::Shadow => DEPTH_FORMAT,
            Sheet::Picture => PICTURE_FORMAT,
            _ if self.has_floats => TextureFormat::Rgba16Float,
            _ => TextureFormat::Rgba8Unorm,
        }
    }

    pub fn samples(self, sheet: Sheet) -> u32 {
        if matches!(sheet, Sheet::Scene | Sheet::Mirror) && self.quality > Quality::Low {
            4
        } else {
            1
        }
    }
}

#[derive(Debug)]
pub struct Attachments {
    pub view: wgpu::TextureView,
    pub multisampled: Option<wgpu::TextureView>,
    pub depth: Option<wgpu::TextureView>,
    /// Every other sheet, to be read while this one is drawn.
    pub others: wgpu::BindGroup,
}

/// The sheets for one size of picture.
#[derive(Debug)]
pub struct Target(Vec<Attachments>);

impl Target {
    pub(super) fn new(
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        medium: Medium,
        picture: [u32; 2],
    ) -> Self {
        let texture = |sheet: Sheet, format, [width, height]: [u32; 2], sample_count, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some(&format!("{sheet:?}")),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let readable = |sheet, size| {
            let copied = if sheet == Sheet::Picture {
                TextureUsages::COPY_SRC
            } else {
                TextureUsages::empty()
            };
            texture(sheet, medium.format(sheet), size, 1, copied | TextureUsages::TEXTURE_BINDING)
        };
        let views = Sheet::ALL.map(|sheet| readable(sheet, sheet.size(picture, medium.quality)));
        let attachments = |sheet: Sheet| {
            let (size, samples) = (sheet.size(picture, medium.quality), medium.samples(sheet));
            let unread = |format| texture(sheet, format, size, samples, TextureUsages::empty());
            // A texture cannot be bound while it is drawn to.
            let mut others = views.clone();
            let view = std::mem::replace(&mut others[sheet as usize], readable(sheet, [1; 2]));
            let others =
                others[..Sheet::Picture as usize].iter().map(wgpu::BindingResource::TextureView);
            Attachments {
                view,
                multisampled: (samples > 1).then(|| unread(medium.format(sheet))),
                depth: (sheet.has_depth() && sheet != Sheet::Shadow).then(|| unread(DEPTH_FORMAT)),
                others: super::bindings::group(device, layout, others),
            }
        };
        Self(Sheet::ALL.map(attachments).into())
    }

    pub(super) fn sheet(&self, sheet: Sheet) -> &Attachments {
        &self.0[sheet as usize]
    }

    pub fn picture(&self) -> &wgpu::TextureView {
        &self.sheet(Sheet::Picture).view
    }

    pub fn size(&self) -> [u32; 2] {
        [self.picture().texture().width(), self.picture().texture().height()]
    }
}
