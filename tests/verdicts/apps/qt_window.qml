// Sixty frames of text and controls over a 3D view with shadows and MSAA.
import QtQuick
import QtQuick.Controls
import QtQuick3D

Window {
    id: window
    property int frame: 0
    width: 480; height: 360; visible: true
    onFrameSwapped: if (++frame >= 60) Qt.quit()

    View3D {
        anchors.fill: parent
        environment: SceneEnvironment {
            clearColor: "skyblue"; backgroundMode: SceneEnvironment.Color
            antialiasingMode: SceneEnvironment.MSAA
            aoEnabled: true; aoStrength: 50
        }
        PerspectiveCamera { position: Qt.vector3d(0, 150, 350); eulerRotation.x: -20 }
        DirectionalLight { eulerRotation.x: -50; eulerRotation.y: 30; castsShadow: true; shadowFactor: 80 }
        Model {
            source: "#Rectangle"; y: -60; scale: Qt.vector3d(6, 6, 1); eulerRotation.x: -90
            materials: PrincipledMaterial { baseColor: "tan" }
        }
        Node {
            eulerRotation.y: window.frame * 4
            Model { source: "#Cube"; x: -90; materials: PrincipledMaterial { baseColor: "red"; roughness: 0.3 } }
            Model { source: "#Sphere"; x: 90; materials: PrincipledMaterial { baseColor: "green"; metalness: 0.3 } }
        }
    }
    Column {
        Button { text: "Frame " + window.frame }
        Slider { value: window.frame / 60 }
        Text { text: "Hello, Vulkan"; font.pixelSize: 28; rotation: window.frame / 4 }
    }
}
