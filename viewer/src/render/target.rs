/// Eight bits, which every device can draw to. The shaders map tones and encode sRGB themselves.
pub const COLOUR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// The textures that one picture is drawn into.
#[derive(Debug)]
pub struct Target {
    pub picture: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

impl Target {
    pub(super) fn new(device: &wgpu::Device, [width, height]: [u32; 2], samples: u32) -> Self {
        use wgpu::TextureUsages as Usages;
        let texture = |label, format, sample_count, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some(label),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | Usages::RENDER_ATTACHMENT,
                view_formats: &[],
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let multisampled = || texture("samples", COLOUR_FORMAT, samples, Usages::empty());
        Self {
            picture: texture(
                "picture",
                COLOUR_FORMAT,
                1,
                Usages::TEXTURE_BINDING | Usages::COPY_SRC,
            ),
            multisampled: (samples > 1).then(multisampled),
            depth: texture("depth", DEPTH_FORMAT, samples, Usages::empty()),
        }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.picture.texture().width(), self.picture.texture().height()]
    }

    pub(super) fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let colour = wgpu::RenderPassColorAttachment {
            view: self.multisampled.as_ref().unwrap_or(&self.picture),
            depth_slice: None,
            resolve_target: self.multisampled.as_ref().map(|_| &self.picture),
            ops: Default::default(),
        };
        let far =
            wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &[Some(colour)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(far),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}
